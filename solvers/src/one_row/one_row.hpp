#pragma once

#include "core/control.hpp"
#include "instance.hpp"

namespace sep::solvers {

/// Solves a convex instance that has at most one row and no pieces, in time linear in its size.
Point solve_one_row(const Instance& instance, double warm_price, const Control& control);

/// The prices of a single linear row that fit the bounds at which variables sit.
struct PriceRange {
  double lower = -infinity;
  double upper = infinity;
};

PriceRange fitting_prices(const Instance& instance, const Doubles& x);

/// The coefficient of every variable in a linear row.
Column dense_coefficients(const Row& row, std::size_t size);

}  // namespace sep::solvers
