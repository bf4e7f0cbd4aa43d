#pragma once

#include "certificate/certificate.hpp"
#include "core/control.hpp"

namespace sep::solvers {

/// Puts each candidate before the certificate, and keeps the best.
class Judge {
 public:
  Judge(const Instance& instance, unsigned threads) : instance_(instance), threads_(threads) {}

  /// Returns whether the certificate holds for `point`.
  bool offer(Point point) {
    if (point.x.size() != instance_.size) return false;
    const Stopwatch clock;
    const Assessment assessment = assess(instance_, point.x, point.prices, threads_);
    best_.check_seconds += clock.seconds();
    if (rank(assessment) < rank_) {
      rank_ = rank(assessment);
      static_cast<Point&>(best_) = std::move(point);
      best_.objective = assessment.objective;
      best_.certificate = assessment.certificate;
      best_.status = assessment.holds() ? Status::optimal : Status::stopped;
    }
    return assessment.holds();
  }

  [[nodiscard]] const Answer& best() const { return best_; }
  Answer take() { return std::move(best_); }

 private:
  /// A point that meets the rows is worth more than any that does not.
  static std::pair<double, double> rank(const Assessment& assessment) {
    const double primal = std::isfinite(assessment.objective) ? assessment.certificate.primal : infinity;
    return {std::max(primal, certified_within), assessment.worst()};
  }

  const Instance& instance_;
  unsigned threads_;
  Answer best_;
  std::pair<double, double> rank_{infinity, infinity};
};

}  // namespace sep::solvers
