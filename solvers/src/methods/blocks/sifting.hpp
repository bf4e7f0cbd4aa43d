#pragma once

#include "methods/blocks/blocks.hpp"
#include "methods/blocks/dual.hpp"

namespace sep::solvers {

/// Costs that are at least this stiff are solved as they are, without a core.
inline constexpr double stiff_enough = 1e-4;

/// From prices that are right under `ridge`, brings the blocks to the optimum without one, if it can. Returns the
/// rounds taken.
std::size_t sift(Blocks& blocks, BlockDual& dual, double ridge, const Control& control, const SolveCore& solve_core);

}  // namespace sep::solvers
