#pragma once

#include "core/control.hpp"
#include "instance.hpp"

namespace sep::solvers {

/// Theorem 2.2 for many rows: semismooth Newton on the prices, for strictly convex costs without pieces.
/// It gives up early where it makes no headway.
Point solve_dual_newton(const Instance& instance, std::span<const double> warm_prices, const Control& control);

/// For any convex costs without pieces: a sequence of dual Newton solves, each anchored to the last one's point.
/// `accept` sees each point, and ends the sequence by returning true.
void solve_proximal(const Instance& instance, const Control& control, const std::function<bool(Point)>& accept);

}  // namespace sep::solvers
