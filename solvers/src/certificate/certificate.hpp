#pragma once

// The judge of every answer. It reads the problem and the answer alone, and shares no state with any method.

#include "instance.hpp"

namespace sep::solvers {

/// `optimal` needs the primal error, the dual error and the gap all within this.
inline constexpr double certified_within = 1e-9;

struct Assessment {
  Certificate certificate;
  double objective = not_a_number;

  /// The largest of the three errors; infinite if one is NaN or the objective is not finite.
  [[nodiscard]] double worst() const;
  [[nodiscard]] bool holds() const { return worst() <= certified_within; }
};

Assessment assess(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                  unsigned threads = 1);

/// The primal error alone: infinite if a bound is broken.
double primal_error(const Instance& instance, std::span<const double> x);

/// A row at a point.
struct Activity {
  double value = 0;
  double size = 0;   ///< the sum of its terms' sizes
  double noise = 0;  ///< how much rounding x can move it
};

Activity activity_of(const Row& row, std::span<const double> x);

/// What the rows pay for one more unit of each variable: the sum of price times slope.
struct Pull {
  Doubles value;
  Doubles size;
  Doubles kink;   ///< with curved rows: the pull below x less the pull above it
  Doubles noise;  ///< with curved rows: how much rounding x can move the pull
};

Pull pull_of(const Instance& instance, std::span<const double> x, std::span<const double> prices);

}  // namespace sep::solvers
