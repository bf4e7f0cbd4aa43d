#pragma once

// Proofs that a convex instance has no optimum, or no finite prices. Each is found by an auxiliary linear program and
// then put before check/refutations.hpp, so a failure of the search can only cost a verdict, never give a wrong one.

#include <optional>

#include "core/control.hpp"
#include "instance.hpp"

namespace sep::solvers {

/// Crossed bounds, or a row that cannot hold even alone. This takes one pass.
std::optional<Answer> plainly_infeasible(const Instance& instance);

struct Feasibility {
  bool feasible = false;             ///< a point was found that meets every row
  std::optional<Answer> infeasible;  ///< with a small conflict
};

Feasibility test_feasibility(const Instance& instance, const Control& control);

/// A direction that keeps any feasible point feasible and lowers its cost for ever.
std::optional<Answer> find_ray(const Instance& instance, const Control& control);

/// `unbounded`, if that is what the ray proves of a feasible instance.
std::optional<Answer> verdict_from_ray(const Instance& instance, Doubles ray);

/// A direction that keeps any feasible point feasible, raises no cost, and lowers a curved row for ever.
struct Loosening {
  Doubles ray;
  Index row = 0;
};

/// For the first of `rows` that has one.
std::optional<Loosening> find_loosening(const Instance& instance, const Indices& rows, const Control& control);

/// For a feasible instance: an optimum, still to be certified, or the verdict that there is none. Where the best value
/// is approached, the answer has it as its bound, and the point at which the row's limit attains it.
std::optional<Answer> solve_in_the_limit(const Instance& instance, const Loosening& loosening, const Control& control);

/// Whether some variable of a curved row is very far from where its functions bend, with no bound beyond it.
bool has_run_off(const Instance& instance, const Doubles& x);

/// Whether a variable with a curved cost might run off. Such a cost flattens until no test of slopes can see it fall.
bool may_fade_away(const Instance& instance);

/// Variables that the rows force to a point where their slope is infinite, so that those rows have no finite price.
struct Forcing {
  Instance instance;  ///< with those variables fixed
  Doubles weights;    ///< the combination of rows that forces them
};

/// With `search` false, only single rows are tried.
std::optional<Forcing> find_forcing(const Instance& instance, bool search, const Control& control);

/// A curved row that holds only at its own lowest point.
std::optional<Forcing> find_pinching_row(const Instance& instance);

/// Several rows, some curved, that only touch each other. This takes an auxiliary solve.
std::optional<Forcing> find_pinching_rows(const Instance& instance, const Control& control);

/// Whether the rows' pulls are huge beside their sum. Where rows only touch, a point within rounding of them passes
/// the certificate with such prices, though it is right to only half its digits.
bool prices_cancel(const Instance& instance, const Point& point);

/// Infeasible, if a fixed variable's cost is infinite. `weights` are the rows that fixed it.
std::optional<Answer> held_at_pole(const Instance& instance, const Doubles& weights);

/// Whether some variable is all but on a bound where its slope is infinite.
bool hugs_steep_bound(const Instance& instance, const Doubles& x);

/// The best point of an auxiliary problem without pieces, certified or not.
Answer solve_auxiliary(const Instance& instance, const Control& control);

/// Sets to 0 the weights that are noise beside the largest, each measured by `scales`.
void drop_noise(Doubles& weights, const Doubles& scales);

/// Appends a variable that the row does not have yet.
void add_variable(Row& row, Index variable, double coefficient);

/// Sizes of the variables and then the rows that follow their units.
Doubles natural_sizes(const Instance& instance);
/// The rows' part of that.
Doubles row_scales(const Instance& instance);

}  // namespace sep::solvers
