#pragma once

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Prices for a point of an instance without pieces, from the linear program of its slopes over the rows that bind.
/// Where many prices fit, other methods may drift to huge ones; these are a vertex. Empty if none was found.
Doubles prices_at(const Instance& instance, const Doubles& x, const Control& control);

}  // namespace sep::solvers
