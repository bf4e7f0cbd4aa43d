#pragma once

// Farkas's lemma: the rows cannot hold if some weighted sum of them cannot, within the bounds. The weights are the
// prices of a problem in which the rows may give way. check/refutations.hpp then judges them, so a failure here can
// only cost a verdict, never give a wrong one.

#include <optional>

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Crossed bounds, or a row that cannot hold even alone. This takes one pass.
std::optional<Answer> plainly_infeasible(const Instance& instance);

struct Feasibility {
  bool feasible = false;             ///< a point was found that meets every row
  std::optional<Answer> infeasible;  ///< with a small conflict
};

Feasibility test_feasibility(const Instance& instance, const Control& control);

}  // namespace sep::solvers
