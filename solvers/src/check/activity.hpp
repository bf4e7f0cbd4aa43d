#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// A row at a point.
struct Activity {
  long double exact = 0;
  double size = 0;   ///< the sum of its terms' sizes
  double error = 0;  ///< what `exact` may be off by

  [[nodiscard]] double value() const { return static_cast<double>(exact); }
  /// How much rounding x can move it.
  [[nodiscard]] double noise() const { return rounding * size; }
  [[nodiscard]] double above(double side) const { return static_cast<double>(exact - side); }
};

Activity activity_of(const Row& row, std::span<const double> x);

/// The size that a function's value counts for. Near a pole, rounding x moves it by as much as it is, and that excuses
/// nothing.
double credited_size(const Jet& jet);

/// How far a row is outside its sides, with the error of its evaluation counted against it.
double violation_of(const Row& row, const Activity& activity);

/// The size of the data in a row's sides.
inline double constants_of(const Row& row) {
  return row.constants + finite_or(std::min(std::abs(row.lower), std::abs(row.upper)), 0);
}

/// A'y, which is what the rows pay for one more unit of each variable: the sum of price times slope.
struct Aty {
  Doubles value;
  Doubles size;
};

Aty aty_of(const Instance& instance, std::span<const double> x, std::span<const double> prices);

}  // namespace sep::solvers
