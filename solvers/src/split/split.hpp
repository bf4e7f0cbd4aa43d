#pragma once

#include "solvers/answer.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// For a split instance, on all its ranks together. Each gets the verdict, and its own part of the point and the proof.
Answer solve_split(const Instance& instance, const Control& control);

}  // namespace sep::solvers
