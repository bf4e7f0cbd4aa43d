#pragma once

// The bounded-variable primal simplex method (Dantzig; Chvatal, Linear Programming, chapter 8) on a dense tableau, in
// quadruple precision. Each row has a variable s = a.x of its own. While some basic variable is out of its bounds, the
// cost is the sum of those violations. Decimal data enter as typed, so on a small model of any scaling the method
// decides as exact arithmetic would.

#include <functional>

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Up to this many entries in the tableau, the method is as quick as any.
inline constexpr std::size_t small_tableau = 400;
/// Up to this many, it is worth trying when others have failed.
inline constexpr std::size_t large_tableau = 100'000;

/// Whether the instance is a linear program without pieces whose tableau has at most so many entries.
bool suits_simplex(const Instance& instance, std::size_t most_entries);

/// `accept` sees an unchecked answer with any status but `stopped`; an unbounded one has a feasible point as well as
/// its ray. If it returns false, the method tries once more, with the other view of what is only rounding.
bool solve_simplex(const Instance& instance, const Control& control, const std::function<bool(Answer)>& accept);

}  // namespace sep::solvers
