#pragma once

#include "methods/interior/kkt.hpp"

namespace sep::solvers {

/// The slack of one finite bound of a variable or row that can move. Its distance is kept apart from the value, since
/// their difference would lose the digits that matter near the end.
struct BoundSlack {
  Index owner = 0;
  float sign = 1;  ///< 1 for a lower bound and -1 for an upper one
  double distance = 0;
  double multiplier = 0;
};

/// The interior-point method's state. Each row has a value of its own, after the variables, which the row's terms
/// must come to equal; so variables and rows have bounds in the same way.
struct Iterate {
  Doubles lower, upper, value;
  Doubles prices;
  Vec<BoundSlack> slacks;
  Scales scales;

  [[nodiscard]] bool fixed(std::size_t k) const { return lower[k] == upper[k]; }
};

/// A point well inside the bounds that nearly meets the rows, with slack*multiplier at `initial_mu` times the objective
/// scale.
Iterate first_iterate(const Instance& instance, Jacobian& jacobian, Kkt& kkt, bool geometric, double initial_mu);

/// The mean of |value|/size over the first `count` values that can move.
double typical_multiple(const Iterate& iterate, std::size_t count);

}  // namespace sep::solvers
