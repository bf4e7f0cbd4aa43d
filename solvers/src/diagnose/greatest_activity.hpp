#pragma once

#include "check/refutations.hpp"

namespace sep::solvers {

/// How far a weighted sum of rows can get within the bounds, against what the rows ask of it. A positive weight takes
/// a row's lower side and a negative one its upper side. Falling short is Farkas's proof of infeasibility.
struct GreatestActivity {
  double best = infinity;
  double asked = 0;
  double noise = 0;
  Doubles x;              ///< where the best is attained; NaN for a variable that does not matter
  Doubles slope;          ///< of the weighted sum there
  Attainment attainment;  ///< the figures above only propose; this is what was proved

  [[nodiscard]] bool is_tight() const { return attainment.at_most_just && !attainment.falls_short; }
  [[nodiscard]] bool falls_short() const { return attainment.falls_short; }
};

/// For an instance whose rows have no pieces. The costs play no part.
GreatestActivity greatest_activity(const Instance& instance, std::span<const double> weights);

/// Weights of 0, and 1 or -1 for the first row that passes `test` alone; empty if none does.
Doubles find_single_row(const Instance& instance, bool (GreatestActivity::*test)() const);

}  // namespace sep::solvers
