#pragma once

// What one member of a formula, kinks and all, does over an interval.

#include "model/formulas.hpp"
#include "solvers/interval.hpp"
#include "solvers/tolerances.hpp"

namespace sep::runtime {

using solvers::Interval;

inline constexpr Interval all_numbers{-Interval::endless, Interval::endless};

/// A sum of intervals. An end that only rounding keeps from 0 is 0, as in 4*sqrt(x) - 9 from x = 5.0625 on.
class IntervalSum {
 public:
  void add(const Interval& term);
  [[nodiscard]] Interval value() const;

 private:
  Interval total_, sizes_;
};

struct Enclosed {
  Interval range;          ///< of the values that it has
  bool is_defined = true;  ///< everywhere but perhaps at the ends
};
Enclosed enclose(const Formula& formula, std::size_t member, const Interval& x);

enum class Trend : std::uint8_t { flat, rising, falling, unknown };
/// Proves that a function never falls, or never rises, wherever it is defined in `x`.
Trend trend_of(const Formula& formula, std::size_t member, const Interval& x);
/// 1, -1, or 0 for neither.
inline int way_of(Trend trend) { return trend == Trend::rising ? 1 : trend == Trend::falling ? -1 : 0; }

}  // namespace sep::runtime
