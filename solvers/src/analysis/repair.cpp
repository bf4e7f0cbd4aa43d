#include "check/activity.hpp"
#include "convex/convex.hpp"
#include "diagnose/conflict.hpp"
#include "search/search.hpp"
#include "solvers/analysis.hpp"

namespace sep::solvers {

Repair least_repair(const Instance& instance, const Answer& infeasible, Index row, const Control& control) {
  constexpr std::size_t most_entries = 10'000;

  const Conflict& conflict = infeasible.conflict;
  const double weight = infeasible.proof[row];
  Instance rows = without_costs(instance);
  rows.rows.clear();
  rows.halves.clear();
  for (const Index i : conflict.rows) rows.rows.push_back(instance.rows[i]);

  // A minimal linear conflict has only one Farkas sum, so making up its shortfall ends it. A solve also heeds the
  // bounds that play no part in that sum.
  const bool is_convex = rows.convex && rows.integers.empty();
  const bool is_linear = !rows.has_curved_rows() && is_convex;
  const double least = is_convex ? conflict.shortfall / std::abs(weight) : 0;
  const Repair from_proof{least, conflict.approached, is_linear && conflict.minimal, conflict.size / std::abs(weight)};
  if (rows.nonzeros() > (from_proof.is_enough ? small_conflict : most_entries)) return from_proof;

  const std::size_t n = rows.size++;
  Row& loose = rows.rows[static_cast<std::size_t>(std::ranges::find(conflict.rows, row) - conflict.rows.begin())];
  add_variable(loose, to_index(n), sign_of(weight));
  rows.lower = tabulate(n + 1, [&](std::size_t j) { return j < n ? instance.lower[j] : 0; });
  rows.upper = tabulate(n + 1, [&](std::size_t j) { return j < n ? instance.upper[j] : infinity; });
  rows.costs = {linear_term(Indices::run(0, n + 1), tabulate(n + 1, [&](std::size_t j) { return j < n ? 0.0 : 1.0; }))};
  const Control brief = control.quiet().within(rows.nonzeros() <= small_conflict ? 1 : 0.25);
  const Answer found = is_convex ? solve_convex(rows, {}, brief) : solve_global(rows, brief);
  const double size = constants_of(loose);
  if (found.status == Status::optimal) return {found.objective, false, true, size + found.objective};
  if (found.kind == Proof::asymptote || found.kind == Proof::open_side)
    return {found.bound, true, true, size + found.bound};
  return found.status == Status::infeasible ? Repair{infinity} : from_proof;
}

}  // namespace sep::solvers
