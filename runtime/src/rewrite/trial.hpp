#pragma once

#include "rewrite/lowered.hpp"
#include "solvers/answer.hpp"
#include "solvers/control.hpp"

namespace sep::runtime {

/// A separable model and its answer, in its own units.
struct Trial {
  Lowered lowered;
  solvers::Answer answer;
  std::optional<Diagnostic> verdict;  ///< where the answer alone would not explain its status
  double slope = 1;                   ///< of the peeled objective against this model's
  bool is_stationary = true;          ///< false if the model as written has a kink at the point
};

/// Solves one instance after another, within one time limit.
class Solver {
 public:
  Solver(solvers::Options options, std::span<const double> warm_prices)
      : options_(std::move(options)), gap_(options_.gap), warm_prices_(warm_prices.begin(), warm_prices.end()) {}

  solvers::Answer solve(const solvers::Instance& instance);
  /// Any point that meets the rows.
  solvers::Answer find_point(solvers::Instance instance);

  [[nodiscard]] bool should_stop() const { return solvers::Control(options_, clock_).should_stop(); }
  [[nodiscard]] double seconds() const { return clock_.seconds(); }
  [[nodiscard]] double check_seconds() const { return check_seconds_; }
  [[nodiscard]] std::size_t solves() const { return solves_; }
  /// Of each global search from now on.
  [[nodiscard]] double gap() const { return gap_; }
  void set_gap(double gap) { gap_ = gap; }

 private:
  solvers::Options options_;
  double gap_;
  Doubles warm_prices_;
  solvers::Stopwatch clock_;
  double check_seconds_ = 0;
  std::size_t solves_ = 0;
};

}  // namespace sep::runtime
