#pragma once

#include "instance.hpp"

namespace sep::solvers {

/// Which assumptions of the form SCS hold: one row sum(d_j*x_j^p) <= alpha, and so on.
struct CornerAssumptions {
  bool one_curved_row = false;
  bool positive_lower_bounds = false;
  bool row_is_one_power = false;  ///< every variable is in it, with d_j > 0 and the same p > 1
  bool strictly_convex = false;
  bool rising_costs = false;

  [[nodiscard]] bool all() const {
    return one_curved_row && positive_lower_bounds && row_is_one_power && strictly_convex && rising_costs;
  }
};

CornerAssumptions check_corner(const Instance& instance);

/// Theorem 2.1: rising costs push every variable to its lower bound. The row then holds, or nothing does.
Point solve_corner(const Instance& instance);

}  // namespace sep::solvers
