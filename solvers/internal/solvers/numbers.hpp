#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

#include "sep/solvers/problem.hpp"

namespace sep::solvers {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
/// The relative error that a few rounded operations may leave.
inline constexpr double rounding = 4 * epsilon;
/// The same in extended precision.
inline constexpr double precise_rounding = 4 * static_cast<double>(std::numeric_limits<long double>::epsilon());
/// Stands in for an infinite x wherever a function has to be evaluated.
inline constexpr double far_away = 1e300;
/// Stands in for 0 where a number has to have a sign. Below it, digits are soon lost to underflow.
inline constexpr double nearly_zero = 1 / far_away;

/// Unlike std::clamp, this is defined for crossed bounds.
inline double clip(double value, double lower, double upper) { return std::min(std::max(value, lower), upper); }

inline double sign_of(double value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

inline double finite_or(double value, double fallback) { return std::isfinite(value) ? value : fallback; }

/// A product in which zero beats infinity, as in 0*log(0).
template <class Real>
Real times(Real a, Real b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

inline bool nearly_equal(double a, double b, double tolerance = rounding) {
  return a == b || std::abs(a - b) <= tolerance * std::min(std::abs(a), std::abs(b));
}

/// Whether the value is a whole number that has no rounding in it.
inline bool is_exactly_whole(double value) { return value == std::floor(value) && std::abs(value) <= 0x1p53; }

/// a + b, or exactly 0 if only rounding is left, as in 0.1 + 0.2 - 0.3. Whole numbers have no rounding to leave.
inline double add_or_cancel(double a, double b) {
  return nearly_equal(a, -b, 2 * epsilon) && (a != std::floor(a) || b != std::floor(b)) ? 0 : a + b;
}

/// The nearest whole number in direction `way`, or the one that `value` misses only by its rounding and `noise`.
inline double whole_toward(double value, double way, double noise = 0) {
  // Among large numbers a few ulps are a real fraction of a unit, so only those of one quotient are forgiven there.
  constexpr double negligible_fraction = 1e-9;
  const double own = clip(negligible_fraction, 1.5 * epsilon * std::abs(value), 2 * rounding * std::abs(value));
  const bool is_whole = std::abs(value - std::round(value)) <= own + noise;
  return (is_whole ? std::round(value) : way * std::ceil(way * value)) + 0.0;
}

/// The number with as many doubles on either side, so that bisection ends within 64 steps at any scale.
inline double middle_double(double lower, double upper) {
  const auto rank = [](double value) {
    const auto magnitude = std::bit_cast<std::int64_t>(std::abs(value));
    return value < 0 ? -magnitude : magnitude;
  };
  if (lower < 0 && upper > 0) return 0;
  const std::int64_t middle = rank(lower) + (rank(upper) - rank(lower)) / 2;
  return middle < 0 ? -std::bit_cast<double>(-middle) : std::bit_cast<double>(middle);
}

/// A compensated sum, whose error does not grow with the number of terms.
template <class Real>
class CompensatedSum {
 public:
  CompensatedSum& operator+=(Real term) {
    const Real total = total_ + term;
    const Real taken = total - total_;
    error_ += (total_ - (total - taken)) + (term - taken);
    total_ = total;
    return *this;
  }
  CompensatedSum& operator+=(const CompensatedSum& other) {
    error_ += other.error_;
    return *this += other.total_;
  }
  [[nodiscard]] Real value() const { return std::isfinite(total_) ? total_ + error_ : total_; }

 private:
  Real total_ = 0;
  Real error_ = 0;
};

using Sum = CompensatedSum<double>;
using PreciseSum = CompensatedSum<long double>;

// Data are typed in decimal, and mean what they say.

/// digits * 10^exponent
struct Decimal {
  std::int64_t digits = 0;
  int exponent = 0;
};

/// The decimal of at most 15 digits that rounds to this finite value, if there is one.
std::optional<Decimal> short_decimal(double value);

/// `value`, or the decimal that it misses by no more than `noise`, if that is short enough to be no accident.
double nearest_decimal(double value, double noise);

/// a + b. Where the two cancel, their rounding would be left behind, so 100.3 - 100 is made 0.3 and 0.1 + 0.2 - 0.3 is
/// 0.
double decimal_sum(double a, double b);

}  // namespace sep::solvers
