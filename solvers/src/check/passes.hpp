#pragma once

// The certificates' own vector passes. No convex method uses them, so a fault in a method's kernel cannot hide itself.

#include "problem/instance.hpp"

namespace sep::solvers {

/// Whether every x is finite and within its bounds.
bool all_within(std::size_t count, const double* x, View lower, View upper);

struct ExactSums {
  double total = 0;  ///< compensated
  double size = 0;   ///< of the terms
};
ExactSums exact_dot(std::size_t count, View a, const double* x);

/// For each variable, the sum of price times coefficient over the rows, and the sum of those terms' sizes.
void aty_of_rows(std::size_t count, std::span<const double> prices, const View* rows, double* value, double* size);

/// Members of one cost term, with what the rows pay for them.
struct Screened {
  std::size_t count;
  const Evaluated* here;
  const Evaluated* above;  ///< a small step away; null for quadratic costs
  const Evaluated* below;
  View linear, lower, upper;
  const double* aty;
  const double* gross;
};

/// The sums of a CostTally, over the members that are in no doubt.
struct Cleared {
  ExactSums values;
  double tied_size = 0;  ///< of the costs that tie with A'y, and so are not held in place
  double gain = 0;
  double dual = 0;
  bool any_doubt = false;
};

/// Bounds what each member could gain by a move. `doubts` becomes 1 where that takes more care, and 0 elsewhere.
Cleared screen_members(const Screened& members, double* doubts);

}  // namespace sep::solvers
