#include "recognize/function_set.hpp"

#include "support/hash_index.hpp"

namespace sep::runtime {
namespace {

/// Lower is worse: a term that cannot be evaluated, and then the one that bends down most.
double innocence(const Part& part, std::size_t entry, double x) {
  const solvers::Jet jet = solvers::evaluate(part.atom, entry, x);
  if (!std::isfinite(static_cast<double>(jet.value))) return -infinity;
  return finite_or(static_cast<double>(part.weight[entry] * jet.curvature), -solvers::far_away);
}

/// Stretches `place` over those of `others` that stand right beside it.
Place joined_with_neighbours(Place place, std::vector<Place> others) {
  constexpr std::size_t operator_width = 4;
  std::ranges::sort(others, {}, [&](const Place& other) {
    return std::max(other.span.begin, place.span.begin) - std::min(other.span.begin, place.span.begin);
  });
  for (const Place& other : others) {
    if (other.source != place.source || other.span.begin > place.span.end + operator_width ||
        other.span.end + operator_width < place.span.begin)
      continue;
    if (place.source == nullptr ||
        place.source->line_at(other.span.begin).begin != place.source->line_at(place.span.begin).begin)
      continue;
    place.span = {std::min(place.span.begin, other.span.begin), std::max(place.span.end, other.span.end)};
  }
  return place;
}

}  // namespace

Box FunctionSet::range_of(const Block& block, const Box& box) const {
  const Indices variables = variable.gather(block.slot);
  const Column lower = box.lower.gather(variables);
  const Column upper = box.upper.gather(variables);
  return {block.from.is(-infinity) ? lower : map([](double a, double b) { return std::max(a, b); }, lower, block.from),
          block.to.is(infinity) ? upper : map([](double a, double b) { return std::min(a, b); }, upper, block.to)};
}

Place FunctionSet::place_of(std::size_t slot, double x) const {
  std::vector<Place> places;
  Place worst;
  double least = infinity;
  for (const Part& part : parts) {
    for (std::size_t k = 0; !part.is_linear() && k < part.size(); ++k) {
      if (part.variable[k] != variable[slot] || (!is_objective() && part.cell[k] != row[slot])) continue;
      places.push_back(part.place);
      if (innocence(part, k, x) < least) std::tie(worst, least) = std::pair(part.place, innocence(part, k, x));
    }
  }
  return least == -infinity ? worst : joined_with_neighbours(worst, std::move(places));
}

FunctionSet objective_functions(const Model& model) {
  std::vector<Part> parts = model.cost.parts;
  for (Part& part : parts) part.cell = part.variable;
  const std::size_t size = model.variables->size();
  return {group_by_slot(parts, size), &model, model.cost.parts, Indices::run(0, size), {}};
}

FunctionSet row_functions(const Model& model) {
  Vec<std::uint64_t> pairs;
  for (const Part& part : model.row_parts) {
    for (std::size_t k = 0; k < part.size(); ++k)
      pairs.push_back(std::uint64_t{part.cell[k]} << 32U | part.variable[k]);
  }
  const Indices first = first_positions(pairs.size(), [&](std::size_t e) { return pairs[e]; });
  const Indices distinct = where(pairs.size(), [&](std::size_t e) { return first[e] == e; });
  Vec<Index> slot_of(pairs.size());
  for (Index slot = 0; slot < distinct.size(); ++slot) slot_of[distinct[slot]] = slot;

  std::vector<Part> parts = model.row_parts;
  std::size_t done = 0;
  for (Part& part : parts) {
    part.cell = list_of(part.size(), [&](std::size_t k) { return slot_of[first[done + k]]; });
    done += part.size();
  }
  return {group_by_slot(parts, distinct.size()), &model, model.row_parts,
          list_of(distinct.size(), [&](std::size_t slot) { return static_cast<Index>(pairs[distinct[slot]]); }),
          list_of(distinct.size(), [&](std::size_t slot) { return static_cast<Index>(pairs[distinct[slot]] >> 32U); })};
}

FunctionSet idle_functions(const Model& model) {
  FunctionSet functions{{}, &model, model.variables->idle_terms()};
  Vec<Index> variables;
  for (const Part& part : functions.parts) {
    functions.blocks.push_back({Indices::run(variables.size(), part.size()), part.atom});
    for (std::size_t k = 0; k < part.size(); ++k) variables.push_back(part.variable[k]);
  }
  functions.variable = Indices(std::move(variables));
  return functions;
}

void visit_pieces(const FunctionSet& functions, const std::function<void(Index, std::span<const PieceRef>)>& visit) {
  const std::vector<Block>& blocks = functions.blocks;
  std::vector<PieceRef> pieces;
  for (Index b = 0; b < blocks.size(); ++b) {
    for (Index k = 0; blocks[b].piece && k < blocks[b].size(); ++k) pieces.push_back({b, k});
  }
  const auto slot_of = [&](const PieceRef& piece) { return blocks[piece.block].slot[piece.member]; };
  std::ranges::sort(pieces, {}, [&](const PieceRef& piece) {
    return std::tuple(slot_of(piece), blocks[piece.block].from[piece.member], blocks[piece.block].to[piece.member]);
  });
  for (auto first = pieces.begin(); first != pieces.end();) {
    const auto end =
        std::find_if(first, pieces.end(), [&](const PieceRef& piece) { return slot_of(piece) != slot_of(*first); });
    visit(slot_of(*first), {first, end});
    first = end;
  }
}

}  // namespace sep::runtime
