#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string_view>

namespace sep::solvers {

struct Progress {
  std::string_view method;
  std::size_t steps = 0;  ///< iterations, or nodes of a global search
  double seconds = 0;
  double residual = 0;          ///< how far from optimal, relatively; in a global search, the gap
  std::optional<double> best;   ///< in a global search, the best objective found
  std::optional<double> bound;  ///< in a global search, what no point can beat
};

struct Options {
  /// 0 takes OMP_NUM_THREADS, or else the processors that affinity and cgroup quotas allow. The answer's bits do not
  /// depend on this.
  unsigned threads = 0;
  /// In seconds.
  double time_limit = std::numeric_limits<double>::infinity();
  /// The relative gap at which a global search counts as optimal.
  double gap = 1e-6;
  /// When this becomes true, from any thread or a signal handler, the solve ends as `stopped`.
  const std::atomic<bool>* cancel = nullptr;
  /// Called on the solving thread after each step.
  std::function<void(const Progress&)> progress;

  /// Throws std::invalid_argument if a value is out of range.
  void validate() const;
};

}  // namespace sep::solvers
