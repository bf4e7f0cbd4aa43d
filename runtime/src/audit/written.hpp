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

  bool at_pole = false;    ///< at the edge of a divisor or a logarithm
  bool undefined = false;  ///< so is a term of several variables, for which no limit stands in

  /// Adds `weight` times another. With a weight of 0, only its domain counts.
  void add(long double weight, const Written& other);
};

Written written_product(const Written& a, const Written& b);
Written written_power(Written u, long double p);

Written evaluate_as_written(const Formula& formula, std::size_t member, const Written& x);
inline Written evaluate_as_written(const Formula& formula, std::size_t member, double x) {
  return evaluate_as_written(formula, member, Written{x, 1, std::abs(x), 1});
}

}  // namespace sep::runtime
