#pragma once

// Goldfarb and Idnani's dual method, for a few variables under very many rows. In units that make the costs |u|^2/2, it
// starts at u = 0, takes in the most broken row or bound, and lets go of any whose price falls to 0 on the way. No more
// than n are ever held, so the rest cost one product a step.

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// For an instance without pieces.
bool suits_active_set(const Instance& instance);

/// The point is empty if the rows conflict, or the steps go round in circles.
Point solve_active_set(const Instance& instance, const Control& control);

}  // namespace sep::solvers
