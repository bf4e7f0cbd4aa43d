#pragma once

#include "core/control.hpp"
#include "instance.hpp"

namespace sep::solvers {

/// The dispatcher for convex, continuous instances: it tries the cheapest method that applies, lets the certificate
/// judge, and falls back by itself. `warm_prices` is empty or has one for each row.
Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control);

}  // namespace sep::solvers
