#pragma once

#include "methods/interior/interior.hpp"
#include "methods/interior/kkt.hpp"

namespace sep::solvers {

enum class Side : std::int8_t { lower = -1, neither = 0, upper = 1 };

/// What the finish borrows from the interior-point method.
struct PolishContext {
  const Instance& instance;
  Jacobian& jacobian;
  Kkt& kkt;
  const Scales& scales;
  const Control& control;
};

/// Holds the variables and then the rows at the guessed `sides`, solves the remaining equations to rounding level, and
/// corrects the guess, up to `rounds` times. Returns whether a point was accepted.
bool polish(const PolishContext& context, Point point, std::vector<Side> sides, int rounds, const Accept& accept);

}  // namespace sep::solvers
