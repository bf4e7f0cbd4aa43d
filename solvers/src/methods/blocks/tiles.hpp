#pragma once

#include "methods/blocks/passes.hpp"

namespace sep::solvers {

/// Solves those blocks of tiles [first, end) that are due. Returns how that changes the blocks' `sums`.
SharedSums solve_tiles(Blocks& blocks, const PassSetting& setting, const Doubles& prices, std::size_t first,
                       std::size_t end);

}  // namespace sep::solvers
