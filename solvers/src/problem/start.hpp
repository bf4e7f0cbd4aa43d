#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// A point strictly inside the bounds, of the size that the rows suggest, where the costs are finite.
Doubles starting_point(const Instance& instance);

/// Draws each variable back towards the point of its bounds nearest 0 until no function of it has changed by many
/// powers of e on the way, as an exponential would in the wrong units.
void tame(const Instance& instance, Doubles& x);

/// The slope and curvature of each variable's cost.
struct Slopes {
  Doubles slope, curvature;
  double cost_size = 0;
};

Slopes slopes_at(const Instance& instance, const double* x);

}  // namespace sep::solvers
