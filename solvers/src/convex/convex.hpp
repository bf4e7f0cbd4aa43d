#pragma once

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// For convex, continuous instances: tries the cheapest method that applies, lets the certificate decide, and falls
/// back by itself. `warm_prices` is empty or has one for each row.
Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control);

}  // namespace sep::solvers
