#pragma once

// The judge of every answer. It reads the problem and the answer alone, and shares no state with any method.
//
// For prices y of the allowed signs, the dual function of Theorem 2.2,
//   g(y) = sum over j of the least of (cost_j(t) - sum_i y_i*row_ij(t)) within the bounds + sum over i of y_i*side_i,
// is a bound on the optimum. A point is optimal if it meets the rows and its objective is near that bound.

#include "check/activity.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {

/// How well a point meets the rows.
struct Fit {
  double primal = infinity;  ///< the worst violation, relative to the row's terms
  double strict = infinity;  ///< the same, with terms counted only as far as the data suggest their size

  /// Whether the rows are met by a point that is not so far out that rounding could hide a conflict between them.
  [[nodiscard]] bool proves_feasible() const { return primal <= feasible_within && strict <= certified_within; }
  [[nodiscard]] bool is_beyond_doubt() const { return strict <= feasible_within; }
};

struct Assessment {
  Certificate certificate{infinity, infinity, infinity};
  Fit fit;
  double objective = not_a_number;
  double bound = -infinity;  ///< g(y), less its rounding; it holds for any x and y
  double resolution = 0;     ///< how much the rounding of the data moves the objective; 0 unless the gap needed it
  double row_noise = 0;      ///< the same for the sum of price times row
  double row_margin = 0;     ///< what a Farkas sum must fall short by
  bool fades = false;        ///< the least of the Lagrangian is only approached, as a variable runs off

  /// The largest of the three errors, each as a multiple of what is allowed; infinite if the objective is.
  [[nodiscard]] double worst() const;
  /// Whether the point is optimal, provided that the model is feasible at all, which `fit` tells.
  [[nodiscard]] bool holds() const { return worst() <= 1; }
};

Assessment assess(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                  unsigned threads = 1);

/// Parts of the assessment, for a point that has no prices.
Fit fit_of(const Instance& instance, std::span<const double> x);
double objective_of(const Instance& instance, std::span<const double> x);

/// A gap relative to its objective, or to what rounding leaves of an objective that all but cancels.
inline double relative_gap(double gap, double objective, double resolution, double allowed) {
  return gap <= resolution && resolution > allowed * std::abs(objective) ? allowed * relative_error(gap, resolution)
                                                                         : relative_error(gap, std::abs(objective));
}

}  // namespace sep::solvers
