#pragma once

// A vertex of a large linear program from HiGHS, with iterative refinement (Gleixner, Steffy and Wolter). What the
// vertex leaves unmet is magnified into a program of its own, which HiGHS solves from the same basis. That resolves
// values far below its tolerances, such as those that 0.33333333333 for a third gives rise to.

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// For linear costs and rows, without pieces. Returns whether a point was accepted, which without HiGHS none is.
bool solve_refined(const Instance& instance, const Control& control, const Accept& accept);

}  // namespace sep::solvers
