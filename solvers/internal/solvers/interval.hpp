#pragma once

#include "solvers/numbers.hpp"

namespace sep::solvers {

/// An interval in extended precision. Its operations round to nearest, with errors a thousand times below the margin
/// that a sum of terms is then widened by.
struct Interval {
  using Real = long double;
  static constexpr Real endless = std::numeric_limits<Real>::infinity();

  Real low = 0;
  Real high = 0;

  /// NaN means unknown, and an overflow on the inner side stops at the largest number.
  static Interval of(Real low, Real high) {
    constexpr Real largest = std::numeric_limits<Real>::max();
    return {std::isnan(low) ? -endless : std::min(low, largest), std::isnan(high) ? endless : std::max(high, -largest)};
  }

  [[nodiscard]] Real least_size() const { return low > 0 ? low : high < 0 ? -high : 0; }
  [[nodiscard]] Real most_size() const { return std::max(-low, high); }
  [[nodiscard]] Interval positive_part() const { return {std::max(low, Real{0}), std::max(high, Real{0})}; }

  /// For a function that is never 0, whatever underflow has made of it.
  [[nodiscard]] Interval above_zero() const { return {low, std::max(high, std::numeric_limits<Real>::min())}; }

  friend Interval operator+(const Interval& a, const Interval& b) { return of(a.low + b.low, a.high + b.high); }

  friend Interval operator*(const Interval& a, const Interval& b) {
    const auto [least, most] =
        std::minmax({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
    return of(least, most);
  }

  [[nodiscard]] Interval power(int exponent) const {
    if (exponent == 1) return *this;
    const auto raise = [](Real base, int times) {
      Real result = 1;
      for (int bits = std::abs(times); bits != 0; bits /= 2, base *= base) result *= bits % 2 == 1 ? base : 1;
      return times < 0 ? 1 / result : result;
    };
    const Real near = raise(least_size(), exponent);
    const Real far = raise(most_size(), exponent);
    if (exponent % 2 == 0 || low >= 0) return of(std::min(near, far), std::max(near, far));
    if (high <= 0) return of(-std::max(near, far), -std::min(near, far));
    return exponent < 0 ? Interval{-endless, endless} : of(raise(low, exponent), raise(high, exponent));
  }
};

}  // namespace sep::solvers
