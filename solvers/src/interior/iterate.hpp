#pragma once

#include "interior/kkt.hpp"

namespace sep::solvers {

/// One finite bound of a variable or row that can move. Its distance is kept apart from the value, since their
/// difference would lose the digits that matter near the end.
struct Wall {
  Index owner = 0;
  double sign = 1;  ///< 1 for a lower bound and -1 for an upper one
  double distance = 0;
  double force = 0;  ///< the multiplier
};

/// The interior-point method's state. Each row has a value of its own, after the variables, which the row's terms
/// must come to equal; so variables and rows have bounds in the same way.
struct Iterate {
  Doubles lower, upper, value;
  Doubles prices;
  std::vector<Wall> walls;
  Scales scales;

  [[nodiscard]] bool fixed(std::size_t k) const { return lower[k] == upper[k]; }
};

/// A point well inside the bounds that nearly meets the rows, with multipliers `boldness` times the costs' size.
Iterate first_iterate(const Instance& instance, Jacobian& jacobian, Kkt& kkt, bool geometric, double boldness);

/// The mean of |value|/size over the first `count` values that can move.
double typical_multiple(const Iterate& iterate, std::size_t count);

}  // namespace sep::solvers
