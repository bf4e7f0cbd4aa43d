#include "recognize/faults.hpp"
#include "recognize/sign_prover.hpp"
#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

solvers::Jet jet_of(const FunctionSet& functions, const PieceRef& piece, double x, double side) {
  return solvers::evaluate(functions.blocks[piece.block].formula, piece.member, x, side);
}

/// Moves the members in `straight` to a block of their own, whose formula is a line.
void straighten(FunctionSet& functions, std::size_t b, const std::vector<bool>& straight, const Box& range) {
  const Block whole = functions.blocks[b];
  const Indices members = where(whole.size(), [&](std::size_t k) { return straight[k]; });
  Doubles slopes;
  Doubles constants;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const double x = solvers::somewhere_inside(range.lower[members[i]], range.upper[members[i]]);
    const solvers::Jet jet = solvers::evaluate(whole.formula, members[i], x);
    slopes.push_back(static_cast<double>(jet.slope));
    constants.push_back(static_cast<double>(jet.value - jet.slope * x));
  }
  Block line = whole.gather(members);
  line.formula = SumBuilder(Column(std::move(constants))).add(Column(std::move(slopes)), {}).build();
  functions.blocks[b] = whole.gather(where(whole.size(), [&](std::size_t k) { return !straight[k]; }));
  functions.blocks.push_back(std::move(line));
}

/// The members that are not proved convex, once the straight ones have been moved out.
std::vector<Index> unproved_members(FunctionSet& functions, std::size_t b, const Box& box) {
  const Block block = functions.blocks[b];
  const Formula curved = SumBuilder().add(1, block.formula).curved_part();
  if (curved.is_constant()) return {};
  const Box range = functions.range_of(block, box);
  std::vector<Index> unproved;
  std::vector<bool> straight(block.size());
  Index straightened = 0;
  for_proof_chunks(block.size(), [&](std::size_t first, std::size_t count) {
    SignProver prover(curved.gather(Indices::run(first, count)), 2);
    const bool all =
        prover.all_have(Sign::positive, count, range.lower.slice(first, count), range.upper.slice(first, count));
    for (std::size_t k = first; k < first + count; ++k) {
      straight[k] = prover.vanishes(k - first);
      straightened += straight[k] ? 1U : 0U;
      if (all || straight[k] || range.lower[k] >= range.upper[k]) continue;
      if (prover.chart(k - first, range.lower[k], range.upper[k], true).back().sign != Sign::positive)
        unproved.push_back(to_index(k) - straightened);
    }
  });
  if (straightened > 0) straighten(functions, b, straight, range);
  return unproved;
}

void find_falling_kinks(const FunctionSet& functions, const Box& box, std::vector<Fault>& faults) {
  visit_pieces(functions, [&](Index slot, std::span<const PieceRef> pieces) {
    const Index j = functions.variable[slot];
    for (std::size_t p = 1; p < pieces.size(); ++p) {
      const double x = functions.blocks[pieces[p].block].from[pieces[p].member];
      const bool is_jump = functions.blocks[pieces[p - 1].block].to[pieces[p - 1].member] < x;
      if (is_jump || x <= box.lower[j] || x >= box.upper[j]) continue;
      const solvers::Jet below = jet_of(functions, pieces[p - 1], x, -1);
      const solvers::Jet above = jet_of(functions, pieces[p], x, 1);
      const long double slack =
          solvers::same_slope_within * finite_or(static_cast<double>(below.slope_size + above.slope_size), 0);
      const bool is_pole = !std::isfinite(below.value + above.value);
      if (is_pole || !(below.slope <= above.slope + slack))
        faults.push_back({is_pole ? Fault::Type::pole : Fault::Type::kink, slot, pieces[p - 1], pieces[p], x});
    }
  });
}

/// Rebuilds a block from some members, each with a stretch.
Block restretched(const Block& block, const std::vector<std::pair<Index, Stretch>>& parts, bool concave) {
  Block result = block.gather(list_of(parts.size(), [&](std::size_t i) { return parts[i].first; }));
  result.from = tabulate(parts.size(), [&](std::size_t i) { return parts[i].second.from; });
  result.to = tabulate(parts.size(), [&](std::size_t i) { return parts[i].second.to; });
  result.piece = true;
  result.concave = concave;
  return result;
}

void cut_block_at_inflections(FunctionSet& functions, std::size_t b, const std::vector<Fault>& faults, const Box& box,
                              bool may_fall_at_bounds) {
  const Block block = functions.blocks[b];
  const Box range = functions.range_of(block, box);
  const Indices members = list_of(faults.size(), [&](std::size_t i) { return faults[i].piece.member; });
  std::vector<std::pair<Index, Stretch>> convex;
  std::vector<std::pair<Index, Stretch>> concave;
  std::vector<bool> is_cut(block.size());
  for_proof_chunks(members.size(), [&](std::size_t first, std::size_t count) {
    SignProver prover(SumBuilder().add(1, block.formula.gather(members.slice(first, count))).curved_part(), 2);
    for (std::size_t i = first; i < first + count; ++i) {
      const Index k = members[i];
      std::vector<Stretch> stretches = prover.chart(i - first, range.lower[k], range.upper[k]);
      for (const Stretch& stretch : stretches) {
        const auto is_finite_at = [&](double x, double side) {
          const Index j = functions.variable[block.slot[k]];
          if (may_fall_at_bounds && x == (side > 0 ? box.lower : box.upper)[j]) return true;
          if (functions.is_open_end(block.slot[k], x)) x = std::nextafter(x, -side * infinity);
          return std::isfinite(static_cast<double>(solvers::evaluate(block.formula, k, x, side).value));
        };
        const bool bounded =
            stretch.sign == Sign::positive || (is_finite_at(stretch.from, 1) && is_finite_at(stretch.to, -1));
        if (stretch.sign == Sign::undecided || !bounded) report_fault(functions, faults[i], box);
      }
      stretches.front().from = block.from[k];
      stretches.back().to = block.to[k];
      for (const Stretch& stretch : stretches)
        (stretch.sign == Sign::positive ? convex : concave).emplace_back(k, stretch);
      is_cut[k] = true;
    }
  });
  functions.blocks[b] = block.gather(where(block.size(), [&](std::size_t k) { return !is_cut[k]; }));
  functions.blocks.push_back(restretched(block, convex, false));
  functions.blocks.push_back(restretched(block, concave, true));
}

}  // namespace

std::vector<Fault> find_bends(FunctionSet& functions, const Box& box) {
  std::vector<Fault> faults;
  for (Index b = 0; b < functions.blocks.size(); ++b) {
    if (functions.blocks[b].size() == 0) continue;
    for (const Index k : unproved_members(functions, b, box))
      faults.push_back({Fault::Type::curvature, functions.blocks[b].slot[k], {b, k}});
  }
  find_falling_kinks(functions, box, faults);
  return faults;
}

void cut_at_inflections(FunctionSet& functions, const std::vector<Fault>& faults, const Box& box,
                        bool may_fall_at_bounds) {
  std::vector<std::vector<Fault>> by_block(functions.blocks.size());
  for (const Fault& fault : faults) {
    if (fault.type == Fault::Type::curvature) by_block[fault.piece.block].push_back(fault);
  }
  for (std::size_t b = 0; b < by_block.size(); ++b) {
    if (!by_block[b].empty()) cut_block_at_inflections(functions, b, by_block[b], box, may_fall_at_bounds);
  }
}

}  // namespace sep::runtime
