#pragma once

// Branch and bound (Land and Doig; for costs that are not convex, Falk and Soland). On each region every cost is
// replaced by its convex envelope, and the dual function g(y) of that relaxation is a bound. The least bound over the
// open regions is one on the optimum. Under one row of equal coefficients, marginal allocation (Fox) needs no search.

#include <optional>

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// For an instance with integer variables, or with costs that are not convex. Both rest on the convex solvers.
Answer solve_global(Instance instance, const Control& control);

/// The exact optimum of convex costs in whole numbers under at most one row of equal coefficients, from the
/// continuous optimum and marginal costs. Nothing if the instance is not of that kind.
std::optional<Answer> solve_by_marginals(const Instance& instance, const Control& control);

Answer branch_and_bound(const Instance& instance, const Control& control);

/// Moves a feasible point downhill to a local optimum, with its integer variables held, and finds the prices there.
void polish_locally(const Instance& instance, const CostLookup& costs, Answer& answer, const Control& control);

/// For each variable, the next one that has the same cost, bounds and coefficients; `no_index` if there is none.
Vec<Index> symmetry_chains(const Instance& instance, const CostLookup& costs, const std::vector<bool>& is_integer);

/// The record of the step that began at `clock` and gave this answer.
Attempt attempt_behind(const Answer& answer, std::string_view name, Stopwatch clock, const Control& control);

/// The verdict that these rows can hold, but not in whole numbers.
Answer no_whole_point(const Instance& instance, std::vector<Index> rows);

/// The step in which each row moves if all its variables are whole; 0 where none can be told.
Doubles row_steps(const Instance& instance);

}  // namespace sep::solvers
