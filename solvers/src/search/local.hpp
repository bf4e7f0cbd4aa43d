#pragma once

// The convex-concave procedure (Yuille and Rangarajan): replace each concave arc by its tangent, which lies above it,
// solve, and repeat. A curved equality has no inside to move in, so only the half that presses is kept, and Newton's
// method then projects the point back onto it.

#include "search/functions.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// The linear row that agrees with a curved one to first order at `x`.
Row linearised(const Row& row, const Doubles& x);

/// Holds the decisions that are nearest to `x`, and moves the rest to a local optimum in at most `rounds` solves. `x`
/// need not be feasible. The point is empty if none was found that is.
Point solve_locally(const Functions& functions, Doubles x, int rounds, const Control& control);

}  // namespace sep::solvers
