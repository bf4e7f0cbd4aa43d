#pragma once

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// The entries of a conflict that is small enough to read, and to test in a moment.
inline constexpr std::size_t small_conflict = 120;

/// The rows and bounds that these Farkas weights rest on.
Conflict conflict_of(const Instance& instance, const Doubles& weights);

/// Leaves out rows, and then bounds, for as long as the rest still conflict: Chinneck's deletion filter. Returns
/// whether all that is left was shown to be needed. A small conflict is always shrunk to the end; a larger one only
/// within a share of the time that it took to find.
bool shrink_conflict(const Instance& instance, Doubles& weights, const Control& control);

}  // namespace sep::solvers
