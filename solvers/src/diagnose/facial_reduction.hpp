#pragma once

// Facial reduction (Borwein and Wolkowicz): where a weighted sum of the rows only just holds, every feasible point is
// one at which that sum is greatest. No finite prices may exist until the variables that this pins down are fixed.

#include <optional>

#include "presolve/forcing.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Variables that the rows force to where their slope is infinite.
/// With `search` false, only single rows are tried.
std::optional<Forcing> find_forcing(const Instance& instance, bool search, const Control& control);

/// A curved row that holds only at its own lowest point.
std::optional<Forcing> reduce_face_of_row(const Instance& instance);

/// Several rows, some curved, that only touch each other. This takes an auxiliary solve.
std::optional<Forcing> reduce_face(const Instance& instance, const Control& control);

/// Whether the terms of A'y are huge beside their sum. Where rows only touch, a point within rounding of them passes
/// the certificate with such prices, though it is right to only half its digits.
bool prices_cancel(const Instance& instance, const Point& point);

/// Infeasible, if a fixed variable's cost is infinite. `weights` are the rows that fixed it.
std::optional<Answer> held_at_pole(const Instance& instance, const Doubles& weights);

/// Whether some variable is all but on a bound where its slope is infinite.
bool hugs_steep_bound(const Instance& instance, const Doubles& x);

}  // namespace sep::solvers
