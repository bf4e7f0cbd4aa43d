#pragma once

// Global search, for whole numbers, breaks, and functions that are not convex. Under one row of equal coefficients,
// marginal allocation (Fox) needs no search.

#include <optional>

#include "search/functions.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// For an instance with integer variables, or one that is not convex.
Answer solve_global(Instance instance, const Control& control);

/// The exact optimum of convex costs in whole numbers under at most one row of equal coefficients, from the
/// continuous optimum and marginal costs. Nothing if the instance is not of that kind.
std::optional<Answer> solve_by_marginals(const Instance& instance, const Control& control);

/// The exact ones leave HiGHS out, whose tolerances cannot tell values apart that are very near each other. Unless the
/// model is small, the brief one gives up early.
enum class Reach : std::uint8_t { full, exact, exact_and_brief };

/// Takes the open side of a jump for a value like any other.
Answer search(const Instance& instance, const Control& control, Reach reach = Reach::full);

/// The answer of `search`, unless its plan is on the open side of a jump. Then it is the best plan that is on none, or
/// the verdict that the best value is only approached.
Answer off_open_sides(const Instance& instance, Answer answer, const Control& control);

/// For linear rows: the verdict if plans come as near as they like to a bound at which a cost is minus infinity. If the
/// rows keep them off it, that bound is moved and there is none.
std::optional<Answer> approach_poles(Instance& instance, const Control& control);

/// Rounds the bounds of integers, and the sides of rows that have only such. Returns a row that then cannot hold, or
/// `no_index`.
Index tighten_for_whole_numbers(Instance& instance);

/// For each variable, the next one that has the same functions, bounds and coefficients; `no_index` if there is none.
Vec<Index> symmetry_chains(const Functions& functions);

/// The record of the step that began at `clock` and gave this answer.
Attempt attempt_behind(const Answer& answer, std::string_view name, Stopwatch clock, const Control& control);

/// The verdict that these rows can hold, but not with the values that the variables may take.
Answer no_whole_point(const Instance& instance, std::vector<Index> rows);

/// The step in which a row moves if all its variables are whole; 0 if none can be told.
double step_of(const Row& row, const std::function<bool(Index)>& is_integer);
Doubles row_steps(const Instance& instance);

}  // namespace sep::solvers
