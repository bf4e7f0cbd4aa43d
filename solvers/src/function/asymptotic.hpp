#pragma once

// Limits by asymptotic expansion. A formula is expanded, term by term and with a bound on what is left out, in powers,
// logarithms and exponentials of a t that grows without end. Nothing is sampled: a limit is derived, or it is NaN.

#include "solvers/formula.hpp"

namespace sep::solvers {

/// A function far out in one direction: rate*|x| + rest.
struct Tail {
  double rate = 0;  ///< infinite if the function outgrows every line
  double rest = 0;  ///< the limit of what is left, which may be infinite, as that of log(x) is
};

Tail tail_of(const Formula& formula, std::size_t member, double direction);

/// The limits of a member's value and derivatives as x comes to `point` from above (`side` 1) or below (-1).
Jet limit_at(const Formula& formula, std::size_t member, long double point, double side);

}  // namespace sep::solvers
