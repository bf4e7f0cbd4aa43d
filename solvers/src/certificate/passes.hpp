#pragma once

// The certificates' own vector passes. No convex method uses them, so a fault in a method's kernel cannot hide itself.

#include "core/column.hpp"

namespace sep::solvers {

/// Whether every x is finite and within its bounds.
bool all_within(std::size_t count, const double* x, View lower, View upper);

struct ExactSums {
  double total = 0;  ///< compensated
  double size = 0;   ///< of the terms
};
ExactSums exact_dot(std::size_t count, View a, const double* x);

/// For each variable, the sum of price times coefficient over the rows, and the sum of those terms' sizes.
void pull_of_rows(std::size_t count, std::span<const double> prices, const View* rows, double* value, double* size);

/// Consecutive variables, with the slopes of their costs and what the rows pay for them.
struct Screened {
  std::size_t count;
  const double* x;
  const double* slope;
  View linear, lower, upper;
  const double* pull;
  const double* pull_size;
};
/// Whether no variable gains more than `tolerance`, relatively, by a move that it can make. False if in any doubt.
bool all_stationary(const Screened& members, double tolerance);

}  // namespace sep::solvers
