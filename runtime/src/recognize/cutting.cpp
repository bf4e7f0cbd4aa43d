#include "recognize/cutting.hpp"

#include "recognize/roots.hpp"
#include "recognize/sign_prover.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// A formula's pieces multiply with each independent kink; past this many blocks, something is amiss.
constexpr std::size_t most_blocks = 200'000;

/// Lists what must not be negative, innermost first, up to the first kink, which it returns.
const Formula* scan_for_events(const Formula& formula, std::vector<Formula>& nonnegative) {
  if (formula.fn() == Fn::select) return &formula;  // a branch's domain counts only where it is taken
  for (const Formula& arg : formula.args()) {
    if (const Formula* kink = scan_for_events(arg, nonnegative)) return kink;
  }
  const bool is_root = formula.fn() == Fn::power && formula.number(0)[0] != std::floor(formula.number(0)[0]);
  if (is_root) nonnegative.push_back(formula.arg(0));
  if (formula.fn() == Fn::primitive && formula.primitive().has_domain()) nonnegative.push_back(room_in_domain(formula));
  return formula.is_kink() ? &formula : nullptr;
}

/// `formula` with its first kink replaced by `branch(kink)`.
template <class Branch>
Formula resolve_first_kink(const Formula& formula, const Branch& branch, bool& done) {
  if (done || formula.fn() == Fn::variable) return formula;
  if (formula.fn() == Fn::select) {
    done = true;
    return branch(formula);
  }
  std::vector<Formula> args;
  for (const Formula& arg : formula.args()) args.push_back(resolve_first_kink(arg, branch, done));
  if (done) return make(formula.operation(), std::move(args), {formula.numbers().begin(), formula.numbers().end()});
  done = formula.is_kink();
  return done ? branch(formula) : formula;
}

/// Some members of a block, each with a stretch. A member may have several.
struct Cuts {
  Vec<Index> members;
  Doubles from, to;

  void add(const Block& block, std::size_t member, double low, double high, bool may_be_a_point) {
    low = std::max(low, block.from[member]);
    high = std::min(high, block.to[member]);
    if (low > high || (low == high && (std::isinf(low) || (!may_be_a_point && block.from[member] < block.to[member]))))
      return;
    members.push_back(to_index(member));
    from.push_back(low);
    to.push_back(high);
  }

  Block of(const Block& block) && {
    const bool repeats = std::ranges::adjacent_find(members) != members.end();
    Block part = block.gather(Indices(std::move(members)));
    part.from = Column(std::move(from));
    part.to = Column(std::move(to));
    part.piece = part.piece || repeats;
    return part;
  }
};

class Cutter {
 public:
  Cutter(FunctionSet& functions, const Box& box) : functions_(functions), box_(box) {}

  std::vector<Block> run() {
    for (const Block& block : functions_.blocks) push(block);
    std::vector<Block> smooth;
    while (!waiting_.empty()) {
      Block block = std::move(waiting_.back());
      waiting_.pop_back();
      const Formula* kink = trim(block);
      if (block.size() == 0) continue;
      if (smooth.size() + waiting_.size() > most_blocks + functions_.blocks.size())
        refuse(block, 0, 0, "has too many kinks");
      if (kink == nullptr) {
        smooth.push_back(std::move(block));
      } else {
        block.piece = true;
        kink->fn() == Fn::piecewise ? cut_at_points(block, *kink)
        : kink->fn() == Fn::select  ? cut_at_test(block, *kink)
                                    : cut_at_switch(block, *kink);
      }
    }
    std::ranges::sort(functions_.open_ends);
    return smooth;
  }

 private:
  void push(const Block& block) {
    if (block.size() == 0) return;
    for (Block& part : split_by_pattern(block)) {
      // Opening a root can leave exponents of 1 for only some members.
      part.formula = with_roots_of_squares_opened(part.formula);
      for (Block& opened : split_by_pattern(part)) waiting_.push_back(std::move(opened));
    }
  }

  [[noreturn]] void refuse(const Block& block, std::size_t member, double x, std::string_view why) const {
    fail_unsupported(functions_.place_of(block.slot[member], x),
                     format("this function of {} {}", functions_.variable_name(block.slot[member]), why),
                     "give the variable tighter bounds, or simplify the formula");
  }

  /// The stretches on which `test` is at least 0, and those on which it is below.
  [[nodiscard]] std::array<Cuts, 2> cuts_by_sign(const Block& block, const Formula& test, bool is_domain) const {
    std::array<Cuts, 2> cuts;
    if (const std::optional<Line> line = solvers::as_line(test)) {
      for (std::size_t k = 0; k < block.size(); ++k) {
        const double a = line->slope[k];
        double root = a != 0 ? -line->constant[k] / a + 0.0 : line->constant[k] >= 0 ? -infinity : infinity;
        // A branch that begins where its domain does must not lose its start to rounding.
        if (const double end = a >= 0 ? block.from[k] : block.to[k]; is_domain && nearly_equal(root, end)) root = end;
        cuts[0].add(block, k, a >= 0 ? root : -infinity, a >= 0 ? infinity : root, is_domain);
        const bool taken = block.from[k] == root && block.to[k] == root;
        if (!is_domain && !taken) cuts[1].add(block, k, a >= 0 ? -infinity : root, a >= 0 ? root : infinity, false);
      }
      return cuts;
    }
    const Box range = functions_.range_of(block, box_);
    for_proof_chunks(block.size(), [&](std::size_t first, std::size_t count) {
      SignProver prover(test.gather(Indices::run(first, count)), 0);
      const bool all =
          prover.all_have(Sign::positive, count, range.lower.slice(first, count), range.upper.slice(first, count));
      for (std::size_t k = first; k < first + count; ++k) {
        if (range.lower[k] > range.upper[k]) continue;
        for (const Stretch& s : all ? std::vector<Stretch>{{-infinity, infinity, Sign::positive}}
                                    : prover.chart(k - first, range.lower[k], range.upper[k])) {
          if (s.sign == Sign::undecided)
            refuse(block, k, witness_in(s.from, s.to), "has kinks or a domain that could not be located");
          cuts.at(s.sign == Sign::positive ? 0 : 1).add(block, k, s.from, s.to, true);
        }
      }
    });
    return cuts;
  }

  /// Trims the block to the domains inside its first kink, and returns that kink.
  const Formula* trim(Block& block) const {
    for (std::size_t done = 0;; ++done) {
      std::vector<Formula> nonnegative;
      const Formula* kink = scan_for_events(block.formula, nonnegative);
      if (done == nonnegative.size() || block.size() == 0) return kink;
      block = std::move(cuts_by_sign(block, nonnegative[done], true)[0]).of(block);
    }
  }

  template <class Branch>
  void push_branch(Block part, const Branch& branch) {
    bool done = false;
    part.formula = resolve_first_kink(part.formula, branch, done);
    push(part);
  }

  void cut_at_switch(const Block& block, const Formula& kink) {
    const bool is_abs = kink.fn() == Fn::abs;
    std::array<Cuts, 2> cuts =
        cuts_by_sign(block, is_abs ? kink.arg(0) : combination(1, kink.arg(0), -1, kink.arg(1)), false);
    push_branch(std::move(cuts[0]).of(block), [](const Formula& own) { return own.arg(0); });
    push_branch(std::move(cuts[1]).of(block),
                [&](const Formula& own) { return is_abs ? SumBuilder().add(-1, own.arg(0)).build() : own.arg(1); });
  }

  /// The threshold itself belongs to one branch, and the other ends at the next double.
  void cut_at_test(const Block& block, const Formula& select) {
    const std::optional<Line> test = solvers::as_line(select.arg(0));
    if (!test) refuse(block, 0, 0, "has a condition that is not linear");
    std::array<Cuts, 2> cuts;
    for (std::size_t k = 0; k < block.size(); ++k) {
      const double a = test->slope[k];
      const double root = -test->constant[k] / a + 0.0;
      if (!std::isfinite(root)) {
        cuts.at(test->constant[k] >= 0 ? 0 : 1).add(block, k, -infinity, infinity, true);
        continue;
      }
      const double beside = std::nextafter(root, -a * infinity);
      cuts[0].add(block, k, a > 0 ? root : -infinity, a > 0 ? infinity : root, true);
      cuts[1].add(block, k, a > 0 ? -infinity : beside, a > 0 ? beside : infinity, true);
      functions_.open_ends.emplace_back(block.slot[k], beside);
    }
    push_branch(std::move(cuts[0]).of(block), [](const Formula& own) { return own.arg(1); });
    push_branch(std::move(cuts[1]).of(block), [](const Formula& own) { return own.arg(2); });
  }

  /// All segments of all members go into one block, as they have one shape.
  void cut_at_points(const Block& block, const Formula& kink) {
    const Line u = solvers::as_line(kink.arg(0)).value_or(Line{});
    const std::span<const Column> points = kink.numbers();
    const std::size_t count = points.size() / 2;
    Cuts cuts;
    Doubles slopes;
    Doubles constants;
    for (std::size_t k = 0; k < block.size(); ++k) {
      const std::size_t before = cuts.members.size();
      for (std::size_t s = 1; s < count && (u.slope[k] != 0 || cuts.members.size() == before); ++s) {
        const double left = points[s - 1][k];
        const double right = points[s][k];
        const auto [from, to] =
            std::minmax({(left - u.constant[k]) / u.slope[k], (right - u.constant[k]) / u.slope[k]});
        if (u.slope[k] != 0) cuts.add(block, k, from, to, true);
        if (u.slope[k] == 0 && u.constant[k] >= left && u.constant[k] <= right)
          cuts.add(block, k, -infinity, infinity, true);
        const double rate = (points[count + s][k] - points[count + s - 1][k]) / (right - left);
        slopes.resize(cuts.members.size(), rate * u.slope[k]);
        constants.resize(cuts.members.size(), points[count + s - 1][k] + rate * (u.constant[k] - left));
      }
    }
    const Formula segment = SumBuilder(Column(std::move(constants))).add(Column(std::move(slopes)), {}).build();
    bool done = false;
    Block bare = block;
    // Leave the points behind before gathering, or each segment would get a copy of them all.
    bare.formula = resolve_first_kink(
        block.formula, [](const Formula&) { return Formula(Fn::piecewise, {Formula()}); }, done);
    push_branch(std::move(cuts).of(bare), [&](const Formula&) -> const Formula& { return segment; });
  }

  FunctionSet& functions_;
  const Box& box_;
  std::vector<Block> waiting_;
};

/// The length of a member's stretch that lies within the bounds of variable j; negative if none does.
double overlap_of(const Block& block, std::size_t member, const Box& box, Index j) {
  return std::min(block.to[member], box.upper[j]) - std::max(block.from[member], box.lower[j]);
}

/// The tighter of a stated bound and the edge of a domain; the stated one if they differ only by rounding.
double tighter(double stated, double edge, double inward) {
  return inward * (edge - stated) > 0 && !nearly_equal(stated, edge) ? edge : stated;
}

}  // namespace

void cut_into_smooth_blocks(FunctionSet& functions, const Box& box) {
  if (functions.blocks.empty()) return;
  std::vector<bool> defined(functions.variable.size(), true);
  for (const Block& block : functions.blocks) {
    for (std::size_t k = 0; k < block.size(); ++k) defined[block.slot[k]] = false;
  }
  functions.blocks = Cutter(functions, box).run();
  for (const Block& block : functions.blocks) {
    for (std::size_t k = 0; k < block.size(); ++k) defined[block.slot[k]] = true;
  }
  const auto slot = static_cast<std::size_t>(std::ranges::find(defined, false) - defined.begin());
  if (slot == defined.size()) return;
  const Index j = functions.variable[slot];
  fail(functions.place_of(slot, witness_in(box.lower[j], box.upper[j])),
       format("this has no value for any {} within its bounds", functions.variable_name(slot)),
       "a logarithm or a root needs an argument that is not negative; check the signs and the bounds");
}

void drop_unreachable_branches(FunctionSet& functions, const Box& box) {
  std::vector<std::vector<bool>> dead;
  dead.reserve(functions.blocks.size());
  for (const Block& block : functions.blocks) dead.emplace_back(block.size());
  visit_pieces(functions, [&](Index slot, std::span<const PieceRef> pieces) {
    const Index j = functions.variable[slot];
    const auto overlap = [&](const PieceRef& piece) {
      return overlap_of(functions.blocks[piece.block], piece.member, box, j);
    };
    const auto has_value = [&](const PieceRef& piece) {
      return functions.blocks[piece.block].has_finite_numbers(piece.member);
    };
    if (std::ranges::none_of(pieces, [&](const PieceRef& piece) { return overlap(piece) >= 0 && has_value(piece); }))
      return;
    for (const PieceRef& piece : pieces) dead[piece.block][piece.member] = overlap(piece) <= 0 && !has_value(piece);
  });
  for (std::size_t b = 0; b < dead.size(); ++b)
    functions.blocks[b] = functions.blocks[b].gather(where(dead[b].size(), [&](std::size_t k) { return !dead[b][k]; }));
  std::erase_if(functions.blocks, [](const Block& block) { return block.size() == 0; });
}

void add_domains(const FunctionSet& functions, Box& box) {
  const auto is_open = [](const Block& block) { return block.from.is(-infinity) && block.to.is(infinity); };
  if (std::ranges::all_of(functions.blocks, is_open)) return;
  Doubles lower = box.lower.expand(functions.model->variables->size());
  Doubles upper = box.upper.expand(lower.size());
  const auto confine = [&](Index slot, double from, double to) {
    const Index j = functions.variable[slot];
    lower[j] = tighter(lower[j], from, 1);
    upper[j] = tighter(upper[j], to, -1);
  };
  for (const Block& block : functions.blocks) {
    for (std::size_t k = 0; !block.piece && k < block.size(); ++k) confine(block.slot[k], block.from[k], block.to[k]);
  }
  visit_pieces(functions, [&](Index slot, std::span<const PieceRef> pieces) {
    const Index j = functions.variable[slot];
    double from = functions.blocks[pieces[0].block].from[pieces[0].member];
    double to = from;
    for (const PieceRef& piece : pieces) {
      const double own = functions.blocks[piece.block].from[piece.member];
      const double start = own == std::nextafter(to, infinity) ? to : own;  // a jump leaves no hole
      if (start > to && to >= lower[j] && start > upper[j]) break;
      if (start > to && to >= lower[j]) {
        const std::string name = functions.variable_name(slot);
        fail(functions.place_of(slot, witness_in(to, start)),
             format("this has no value for {} between {} and {}", name, show(to), show(start)),
             format("add `{0} <= {1}` or `{0} >= {2}`", name, show_bound(to, -1), show_bound(start, 1)));
      }
      if (start > to) from = start;
      to = std::max(to, functions.blocks[piece.block].to[piece.member]);
    }
    confine(slot, from, to);
  });
  box = {Column(std::move(lower)), Column(std::move(upper))};
}

void fit_pieces(FunctionSet& functions, const Box& box) {
  std::vector<Block>& blocks = functions.blocks;
  std::vector<Cuts> kept(blocks.size());
  visit_pieces(functions, [&](Index slot, std::span<const PieceRef> pieces) {
    const Index j = functions.variable[slot];
    const auto overlap = [&](const PieceRef& piece) { return overlap_of(blocks[piece.block], piece.member, box, j); };
    std::vector<PieceRef> inside;
    const auto start = [&](const PieceRef& piece) {
      return std::max(blocks[piece.block].from[piece.member], box.lower[j]);
    };
    for (const PieceRef& piece : pieces) {
      if (overlap(piece) < 0) continue;
      // A single point is kept only if no other piece has it.
      const bool meets = !inside.empty() && blocks[inside.back().block].to[inside.back().member] >= start(piece);
      if (meets && overlap(piece) > 0 && overlap(inside.back()) == 0) inside.pop_back();
      if (!meets || overlap(piece) > 0) inside.push_back(piece);
    }
    if (inside.empty()) inside.push_back(*std::ranges::max_element(pieces, {}, overlap));
    for (const PieceRef& piece : inside) {
      kept[piece.block].members.push_back(piece.member);
      kept[piece.block].from.push_back(&piece == &inside.front() ? -infinity : blocks[piece.block].from[piece.member]);
      kept[piece.block].to.push_back(&piece == &inside.back() ? infinity : blocks[piece.block].to[piece.member]);
    }
  });
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    if (blocks[b].piece) blocks[b] = std::move(kept[b]).of(blocks[b]);
    if (!blocks[b].piece) std::tie(blocks[b].from, blocks[b].to) = std::pair(-infinity, infinity);
    blocks[b].piece = !blocks[b].from.is(-infinity) || !blocks[b].to.is(infinity);
  }
  std::erase_if(blocks, [](const Block& block) { return block.size() == 0; });
}

}  // namespace sep::runtime
