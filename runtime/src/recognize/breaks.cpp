#include "recognize/breaks.hpp"

#include "model/merging.hpp"
#include "model/tabulation.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

using solvers::Break;

/// Calls `visit(slot, below, above, end, start)` for each two pieces that do not meet. It may move those two ends.
template <class Visit>
void move_jump_ends(FunctionSet& functions, Visit visit) {
  if (functions.open_ends.empty()) return;
  std::vector<Doubles> from;
  std::vector<Doubles> to;
  for (const Block& block : functions.blocks) {
    from.push_back(block.from.expand(block.piece ? block.size() : 0));
    to.push_back(block.to.expand(block.piece ? block.size() : 0));
  }
  visit_pieces(functions, [&](Index slot, std::span<const PieceRef> pieces) {
    for (std::size_t p = 1; p < pieces.size(); ++p) {
      double& end = to[pieces[p - 1].block][pieces[p - 1].member];
      double& start = from[pieces[p].block][pieces[p].member];
      if (end < start) visit(slot, pieces[p - 1], pieces[p], end, start);
    }
  });
  for (std::size_t b = 0; b < from.size(); ++b) {
    if (!from[b].empty())
      std::tie(functions.blocks[b].from, functions.blocks[b].to) =
          std::pair(Column(std::move(from[b])), Column(std::move(to[b])));
  }
}

[[noreturn]] void fail_undefined(const FunctionSet& functions, Index slot, double x, bool is_infinite) {
  Place place = functions.place_of(slot, x);
  for (const Part& part : functions.parts) {
    for (std::size_t k = 0; k < part.size(); ++k) {
      const bool is_own = part.variable[k] == functions.variable[slot] &&
                          (functions.is_objective() || part.cell[k] == functions.row[slot]);
      if (is_own && !std::isfinite(static_cast<double>(value_at(part.atom, k, x)))) place = part.place;
    }
  }
  const std::string name = functions.variable_name(slot);
  fail(place, format("this {} at {} = {}", is_infinite ? "is not finite" : "has no value", name, show(x)),
       format("it is worked out for every value that {0} can take; keep {0} off that one by its bounds, or give it a "
              "value with `if {0} = {1} then ... else ...`",
              name, show(x)));
}

}  // namespace

bool heal_joints(FunctionSet& functions) {
  bool has_healed = false;
  move_jump_ends(functions, [&](Index slot, const PieceRef& below, const PieceRef& above, double& end, double& start) {
    const double x = functions.is_open_end(slot, start) ? end : start;
    const solvers::Jet low = solvers::evaluate(functions.blocks[below.block].formula, below.member, x, -1);
    const solvers::Jet high = solvers::evaluate(functions.blocks[above.block].formula, above.member, x, 1);
    const long double noise = solvers::rounding * (low.value_size + high.value_size);
    if (!std::isfinite(low.value - high.value) || std::abs(low.value - high.value) > (std::isfinite(noise) ? noise : 0))
      return;
    end = start = x;
    has_healed = true;
  });
  return has_healed;
}

void close_jumps(FunctionSet& functions, std::vector<Break>& breaks) {
  move_jump_ends(functions, [&](Index slot, const PieceRef&, const PieceRef&, double& end, const double& start) {
    breaks.push_back(
        {functions.variable[slot], end, start, functions.is_open_end(slot, end), functions.is_open_end(slot, start)});
    end = start;
  });
}

std::vector<Block> take_tables(FunctionSet& functions, const Box& box, bool all_whole) {
  const Variables& variables = *functions.model->variables;
  std::vector<Block> tables;
  const bool has_lists = std::ranges::any_of(variables.families(), &Family::listed);
  for (Block& block : functions.blocks) {
    const bool must = needs_tabulation(block.formula);
    if (!must && !has_lists && !all_whole) continue;
    const Indices members = where(block.size(), [&](std::size_t k) {
      const Index j = functions.variable[block.slot[k]];
      return must || variables.is_listed(j) ||
             (all_whole && variables.is_integer(j) && box.upper[j] - box.lower[j] < limits::tabulated_values);
    });
    if (members.empty()) continue;
    tables.push_back(block.gather(members));
    block = block.gather(complement(members, block.size()));
  }
  std::erase_if(functions.blocks, [](const Block& block) { return block.size() == 0; });
  return tables;
}

void add_tables(FunctionSet& functions, std::span<const Block> tables, const Box& box, std::vector<Break>& breaks) {
  const Variables& variables = *functions.model->variables;
  Vec<Index> slots;
  Doubles from, to, values;
  for (const Block& block : tables) {
    for (std::size_t k = 0; k < block.size(); ++k) {
      const Index j = functions.variable[block.slot[k]];
      const bool is_easy = variables.is_discrete(j) &&
                           (variables.is_listed(j) || box.upper[j] - box.lower[j] + 1 < limits::tabulated_values);
      const Place place =
          is_easy && slots.size() <= limits::tabulated_terms ? Place() : functions.place_of(block.slot[k], 0);
      if (!variables.is_discrete(j))
        fail_unsupported(place,
                         format("this can only be tabulated, but {} is not a whole-number variable", variables.name(j)),
                         "declare it `integer`");
      if (slots.size() > limits::tabulated_terms)
        fail(place, format("this is too large to tabulate: the limit is {} terms", limits::tabulated_terms),
             "give the variables tighter bounds");
      std::vector<double> points = variables.values_between(j, box.lower[j], box.upper[j], place);
      const bool has_none = points.empty();  // the rows then cannot hold, which the solver finds out
      if (has_none) points = {box.lower[j]};
      for (std::size_t v = 0; v < points.size(); ++v) {
        values.push_back(has_none ? 0 : static_cast<double>(value_at(block.formula, k, points[v])));
        if (!std::isfinite(values.back()))
          fail_undefined(functions, block.slot[k], points[v], std::isinf(values.back()));
        slots.push_back(block.slot[k]);
        from.push_back(v == 0 ? -infinity : points[v]);
        to.push_back(v + 1 == points.size() ? infinity : points[v + 1]);
        if (v > 0) breaks.push_back({j, points[v - 1], points[v]});
      }
    }
  }
  if (slots.empty()) return;
  functions.blocks.push_back({Indices(std::move(slots)), solvers::constant(Column(std::move(values))),
                              Column(std::move(from)), Column(std::move(to)), true});
}

std::vector<Break> tidy_breaks(const Variables& variables, const Box& box, std::vector<Break> breaks) {
  for (const Family& family : variables.families()) {
    for (Break gap : family.gaps ? std::span(*family.gaps) : std::span<const Break>()) {
      gap.variable += family.first;
      breaks.push_back(gap);
    }
  }
  for (Break& gap : breaks) {
    if (variables.is_integer(gap.variable))
      gap = {gap.variable, std::floor(gap.below) + 0.0, std::ceil(gap.above) + 0.0};
  }
  std::ranges::sort(breaks, {}, [](const Break& gap) { return std::tuple(gap.variable, gap.below, -gap.above); });
  std::vector<Break> tidy;
  for (const Break& gap : breaks) {
    if (gap.below < box.lower[gap.variable] || gap.above > box.upper[gap.variable]) continue;
    if (tidy.empty() || tidy.back().variable != gap.variable || tidy.back().above <= gap.below) {
      tidy.push_back(gap);
    } else if (gap.above > tidy.back().above) {
      std::tie(tidy.back().above, tidy.back().open_above) = std::pair(gap.above, gap.open_above);
    }
  }
  return tidy;
}

}  // namespace sep::runtime
