#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// Puts on its bound each variable that only rounding keeps off it: no row, and not its own slope, can tell the
/// difference. For an instance without pieces. Returns whether anything moved.
bool snap_to_bounds(const Instance& instance, Doubles& x);

}  // namespace sep::solvers
