#pragma once

#include "linalg/jacobian.hpp"

namespace sep::solvers {

/// Which rows belong to which block.
struct BlockRows {
  Vec<Index> block_of;                 ///< for each variable, or `no_index` if it is in shared rows only
  Vec<std::array<Index, 2>> own_rows;  ///< for each block; the second may be `no_index`
  Vec<Index> shared;
};

/// The variables as entries, block by block. Each that is in shared rows only is a block of its own, after the others.
struct BlockLayout {
  BlockLayout(const Instance& instance, const BlockRows& rows);

  [[nodiscard]] std::size_t blocks() const { return start.size() - 1; }

  Vec<Index> start;  ///< of each block's entries
  Indices variable;  ///< of each entry
  Vec<Index> entry;  ///< of each variable
  Column lower, upper;
  std::array<Doubles, 2> weights;  ///< in the block's own rows; the second is empty if no block has two
  Doubles lengths;                 ///< how many entries each shared row has
  CsrMatrix columns;               ///< for each entry, its coefficients in the shared rows
};

}  // namespace sep::solvers
