#pragma once

// One variable's part of the Lagrangian, L(t) = cost(t) - sum of price_i*row_i(t), and a bound on how far it falls
// below L(x) within the variable's bounds. L is convex, so on each step away from x it falls no faster than at the
// step's start, and not at all once its slope has changed sign.

#include "check/yardsticks.hpp"

namespace sep::solvers {

/// `weight` times one member of a term.
struct Share {
  const Term* term = nullptr;
  Index member = 0;
  double weight = 1;
  bool is_cost = true;
};

struct Lagrangian {
  Index variable = 0;
  double x = 0, lower = 0, upper = 0;
  std::span<const Share> shares;  ///< of the cost, and of each curved row that has a price
  long double aty = 0;            ///< what the linear rows pay
  double gross = 0;               ///< the sum of the sizes of what they pay
};

/// The variables' share of an assessment.
struct CostTally {
  PreciseSum objective;
  double size = 0;       ///< of the costs
  double held_size = 0;  ///< of those costs whose variable a bound or a curve holds in place
  double gain = 0;       ///< the most that moving the variables could gain at these prices
  double grain = 0;      ///< the part of that which lies within the rounding of x
  double dual = 0;       ///< the worst relative error of a slope
  double tied = 0;       ///< the worst that was taken for a tie
  bool fades = false;    ///< some gain is only approached, as a variable runs off

  CostTally& operator+=(const CostTally& other);
};

void tally_variable(const Lagrangian& lagrangian, const PriceYardsticks& yardsticks, CostTally& tally);

}  // namespace sep::solvers
