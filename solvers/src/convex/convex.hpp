#pragma once

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// A solve within a step, such as that of the block method's core, is not cut into blocks and has no last resorts.
enum class Scope : std::uint8_t { whole, within_step };

/// For convex, continuous instances: tries the cheapest method that applies, lets the certificate decide, and falls
/// back by itself. `warm_prices` is empty or has one for each row.
Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control,
                    Scope scope = Scope::whole);

/// For the block method. `near`, if it is not empty, is all but optimal.
Answer solve_core_of_blocks(const Instance& core, Point near, const Control& control);

}  // namespace sep::solvers
