#pragma once

// Data are typed in decimal, and mean what they say.

#include <cstdint>
#include <optional>

namespace sep::solvers {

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
