#pragma once

// The model's terms as they were written, kinks and all. Beyond the primitives' own formulas, this evaluator shares
// nothing with recognition or with the solvers' evaluators, which is its whole purpose, so it stays as plain as can be.

#include "model/separable.hpp"

namespace sep::runtime {

struct Written {
  long double value = 0;  ///< NaN where only a limit exists
  long double slope = 0;  ///< NaN at a kink
  long double value_size = 0;
  long double slope_size = 0;
  bool outside = false;  ///< the point is outside the domain by more than rounding
  bool at_edge = false;  ///< a divisor, or the argument of a logarithm or root, is 0 to within rounding

  /// Adds `weight` times another. With a weight of 0, only its domain counts.
  void add(long double weight, const Written& other);
};

Written evaluate_as_written(const Formula& formula, std::size_t member, double x);

}  // namespace sep::runtime
