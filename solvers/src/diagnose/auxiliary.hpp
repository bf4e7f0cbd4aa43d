#pragma once

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// The best point of an auxiliary problem without pieces, certified or not.
Answer solve_auxiliary(const Instance& instance, const Control& control);

/// Sets to 0 the weights that are noise beside the largest, each measured by `scales`.
void drop_noise(Doubles& weights, const Doubles& scales);

/// Sizes of the variables and then the rows that follow their units.
Doubles natural_sizes(const Instance& instance);
/// The rows' part of that.
Doubles row_scales(const Instance& instance);

}  // namespace sep::solvers
