#pragma once

#include <chrono>
#include <cmath>

#include "sep/solvers/options.hpp"
#include "solvers/ranks.hpp"

namespace sep::solvers {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// What every method of one solve shares: the options and the clock.
class Control {
 public:
  explicit Control(const Options& options, Stopwatch clock = {})
      : options_(&options), clock_(clock), time_limit_(options.time_limit) {}

  [[nodiscard]] unsigned threads() const { return options_->threads; }
  [[nodiscard]] double gap() const { return options_->gap; }
  [[nodiscard]] double seconds() const { return clock_.seconds(); }
  [[nodiscard]] double seconds_left() const { return std::fmax(0, time_limit_ - seconds()); }
  [[nodiscard]] bool cancelled() const { return options_->cancel != nullptr && options_->cancel->load(); }
  [[nodiscard]] bool should_stop() const {
    return ranks_->any((!in_overtime_ && cancelled()) || (std::isfinite(time_limit_) && seconds() >= time_limit_));
  }

  void report(Progress progress) const {
    if (quiet_ || !options_->progress) return;
    progress.seconds = seconds();
    options_->progress(progress);
  }
  void report(std::string_view method, std::size_t steps, double residual) const {
    report({method, steps, 0, residual, {}, {}});
  }

  /// The same limits for an auxiliary problem, whose progress and conflicts the user never sees.
  [[nodiscard]] Control quiet() const {
    Control copy = *this;
    copy.quiet_ = true;
    return copy;
  }
  /// The same for work that these ranks do together. They then stop together, so all must ask whether to.
  [[nodiscard]] Control among(Ranks& ranks) const {
    Control copy = *this;
    copy.ranks_ = &ranks;
    return copy;
  }
  /// The same for work that may take only so long from now.
  [[nodiscard]] Control within(double more_seconds) const {
    Control copy = *this;
    copy.time_limit_ = std::fmin(time_limit_, seconds() + more_seconds);
    return copy;
  }
  /// The same for work without which a stopped solve would have nothing to show. It has at least so long from now.
  [[nodiscard]] Control with_overtime(double more_seconds) const {
    Control copy = *this;
    if (!should_stop() && seconds_left() >= more_seconds) return copy;
    copy.time_limit_ = seconds() + more_seconds;
    copy.in_overtime_ = true;
    return copy;
  }
  [[nodiscard]] bool is_quiet() const { return quiet_; }

 private:
  const Options* options_;
  Ranks* ranks_ = &Ranks::lone();
  Stopwatch clock_;
  double time_limit_;
  bool quiet_ = false;
  bool in_overtime_ = false;
};

}  // namespace sep::solvers
