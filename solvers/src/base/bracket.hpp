#pragma once

#include "solvers/numbers.hpp"

namespace sep::solvers {

/// Closes in on the root of a rising function: Newton's steps while they shrink fast enough, bisection otherwise.
class Bracket {
 public:
  Bracket() = default;
  Bracket(double lower, double upper) : lower_(lower), upper_(upper) {}

  /// Records whether the function is positive at `point`.
  void record(double point, bool positive) {
    (positive ? upper_ : lower_) = point;
    (positive ? upper_seen_ : lower_seen_) = true;
  }

  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }
  /// Whether no untried number is left.
  [[nodiscard]] bool closed() const {
    return lower_ >= upper_ || (lower_seen_ && upper_seen_ && std::nextafter(lower_, upper_) == upper_);
  }

  /// The point to try after `point`, which was just recorded. `newton` may be anything, even NaN.
  double next(double point, double newton) {
    const double direction = point == lower_ && lower_seen_ ? 1 : -1;
    if (newton == point) newton = std::nextafter(point, direction * infinity);
    const double step = std::abs(newton - point);
    const bool shrinking = step <= 0.5 * earlier_step_;
    const double target = newton > lower_ && newton < upper_ && shrinking ? newton : fall_back(point, direction, step);
    earlier_step_ = last_step_;
    last_step_ = std::abs(target - point);
    return target;
  }

 private:
  double fall_back(double point, double direction, double newton_step) {
    const double end = direction > 0 ? upper_ : lower_;
    const bool end_seen = direction > 0 ? upper_seen_ : lower_seen_;
    // Newton's steps all fall short: overshoot by a growing factor, so that the far end moves too.
    const double stride = std::isfinite(newton_step) ? newton_step : point != 0 ? std::abs(point) : 1;
    if (std::isfinite(newton_step) || std::abs(end) >= far_away) {
      const double leap = point + direction * stride * growth_;
      growth_ = std::min(growth_ * growth_, 1e32);
      if (leap > lower_ && leap < upper_ && (!end_seen || std::abs(leap - point) < 0.5 * std::abs(end - point))) {
        return leap;
      }
    }
    if (!end_seen) return end;
    const double mean = lower_ / 2 + upper_ / 2;
    return ++bisections_ % 2 == 1 && mean > lower_ && mean < upper_ ? mean : middle_double(lower_, upper_);
  }

  double lower_ = -far_away;
  double upper_ = far_away;
  double last_step_ = infinity;
  double earlier_step_ = infinity;
  double growth_ = 2;
  int bisections_ = 0;
  bool lower_seen_ = false;
  bool upper_seen_ = false;
};

/// More steps than a Bracket can take to close.
inline constexpr int bracket_steps = 400;

}  // namespace sep::solvers
