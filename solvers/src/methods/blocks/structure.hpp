#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// Which rows belong to which block.
struct BlockRows {
  Vec<Index> block_of;                 ///< for each variable, or `no_index` if it is in shared rows only
  Vec<std::array<Index, 2>> own_rows;  ///< for each block; the second may be `no_index`
  Vec<Index> shared;
};

/// For each entry, its coefficients in the shared rows. Most often each has one, and their starts take no memory.
struct SharedColumns {
  Indices start;
  Vec<Index> index;
  Column value;

  [[nodiscard]] std::size_t count(std::size_t e) const { return start[e + 1] - start[e]; }
  /// Calls `visit(row, coefficient)` for those of entry `e`.
  template <class Visit>
  void visit(std::size_t e, Visit visit) const {
    for (std::size_t k = start[e], end = start[e + 1]; k < end; ++k) visit(index[k], value[k]);
  }
  [[nodiscard]] double dot(std::size_t e, const double* prices) const {
    double sum = 0;
    visit(e, [&](Index i, double a) { sum += a * prices[i]; });
    return sum;
  }
};

/// The variables as entries, block by block. Each that is in shared rows only is a block of its own, after the others.
struct BlockLayout {
  BlockLayout(const Instance& instance, const BlockRows& rows);

  [[nodiscard]] std::size_t blocks() const { return start.size() - 1; }

  Vec<Index> start;  ///< of each block's entries
  Indices variable;  ///< of each entry
  Vec<Index> entry;  ///< of each variable
  Column lower, upper;
  std::size_t most_own_rows = 1;
  std::array<Column, 2> weights;  ///< in the block's own rows
  Doubles lengths;                ///< how many entries each shared row has
  SharedColumns columns;
};

}  // namespace sep::solvers
