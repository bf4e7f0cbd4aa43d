#pragma once

// Stefanov's Theorem 2.2 for many rows. The dual function g(y) = b'y + sum of min(c_j(x) - (A'y)_j*x) is concave, with
// gradient b - A*x(y). A semismooth Newton step (Qi and Sun) solves
//   A*D*A' dy = b - A*x(y),  where D_jj is 1/c_j'' for a variable between its bounds and 0 for one on a bound.
// The proximal form (Rockafellar) adds w/2*(x - x_k)^2 to each cost, and moves x_k to each solution in turn.

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Theorem 2.2 for many rows: semismooth Newton on the prices, for strictly convex costs without pieces.
/// It gives up early where it makes no headway.
Point solve_dual_newton(const Instance& instance, std::span<const double> warm_prices, const Control& control);

/// For any convex costs without pieces: a sequence of dual Newton solves, each with a proximal term at the last one's
/// point. `accept` sees each point, and ends the sequence by returning true.
void solve_proximal(const Instance& instance, const Control& control, const std::function<bool(Point)>& accept);

}  // namespace sep::solvers
