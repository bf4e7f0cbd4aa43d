#pragma once

// Stefanov's Theorem 2.1. To minimise sum of c_j(x_j) under sum of d_j*x_j^p <= alpha and 0 < a <= x <= b, with every
// c_j rising: x = a, with the price 0. The row then holds, or nothing does.

#include "problem/instance.hpp"

namespace sep::solvers {

/// For an instance of which every CornerAssumption holds.
inline Point solve_corner(const Instance& instance) {
  return {instance.lower.expand(instance.size), Doubles(1, 0.0), Method::corner, 0};
}

}  // namespace sep::solvers
