#pragma once

#include <array>

#include "check/certificate.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Puts each candidate before the certificate, and keeps the best point and the best bound.
class Incumbent {
 public:
  Incumbent(const Instance& instance, unsigned threads) : instance_(instance), threads_(threads) {}

  enum Standing : std::uint8_t { ordinary, preferred };

  /// Returns whether the certificate holds for `point`. If it does, a `preferred` point is kept whatever its errors.
  bool offer(Point point, Standing standing = ordinary) {
    if (point.x.size() != instance_.size) return false;
    const Stopwatch clock;
    const Assessment assessment = assess(instance_, point.x, point.prices, threads_);
    best_.check_seconds += clock.seconds();
    const Certificate& errors = assessment.certificate;
    offers_.error = std::fmin(offers_.error, std::max({errors.primal, errors.dual, errors.gap}));
    offers_.steps = std::max(offers_.steps, point.steps);
    // Rows that miss each other by their rounding count as met, yet huge prices would make any bound of that.
    const double bound = assessment.bound - (assessment.holds() ? 0 : rounding / data_noise * assessment.row_noise);
    if (!(bound <= best_.bound)) best_.bound = bound;
    if (rank(assessment) < rank(assessment_) || (standing == preferred && assessment.holds())) {
      assessment_ = assessment;
      static_cast<Point&>(best_) = std::move(point);
      best_.objective = assessment.objective;
      best_.certificate = assessment.certificate;
      best_.resolution = assessment.resolution;
      best_.status = assessment.holds() ? Status::optimal : Status::stopped;
      best_.kind = assessment.holds() ? Proof::dual_bound : Proof::none;
    }
    return assessment.holds();
  }

  [[nodiscard]] const Answer& best() const { return best_; }
  [[nodiscard]] const Assessment& assessment() const { return assessment_; }
  /// The steps and the least error of the points offered since the last call.
  Attempt take_offers() { return std::exchange(offers_, {}); }
  Answer take() { return std::move(best_); }

 private:
  /// A point that meets the rows is worth more than any that does not.
  static std::array<double, 4> rank(const Assessment& assessment) {
    const double primal = std::isfinite(assessment.objective) ? assessment.fit.primal : infinity;
    return {std::max(primal, feasible_within), std::max(assessment.worst(), 1.0),
            std::max(assessment.fit.strict, feasible_within), assessment.worst()};
  }

  const Instance& instance_;
  unsigned threads_;
  Answer best_;
  Assessment assessment_;
  Attempt offers_;
};

}  // namespace sep::solvers
