#pragma once

#include "methods/blocks/blocks.hpp"

namespace sep::solvers {

/// Puts a small split instance together on the first rank, which solves it from `near`, or from nothing if that is
/// empty on every rank. Each rank gets the verdict, and its own part of the point and the proof.
Answer solve_gathered(const Instance& part, const Point& near, const SolveCore& solve);

}  // namespace sep::solvers
