#pragma once

// Stefanov's Theorem 2.2 for one row: each x_j(y) minimises c_j(x) - y*a_j*x within its bounds, and the price y is the
// root of sum of a_j*x_j(y) = b. That sum rises with y, at the rate sum of a_j^2/c_j'' over the free variables, so a
// safeguarded Newton search finds it. Where it jumps past b, the variables that tie there share what is missing.

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Solves a convex instance that has at most one row and no pieces, in time linear in its size.
Point solve_one_row(const Instance& instance, double warm_price, const Control& control);

}  // namespace sep::solvers
