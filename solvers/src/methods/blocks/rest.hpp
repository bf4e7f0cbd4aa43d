#pragma once

// Most blocks are at a vertex, and stay there over a range of prices. They are given that range, as in the sensitivity
// analysis of a linear program, and passes leave them out for as long as the prices keep within it.

#include "methods/blocks/costs.hpp"
#include "methods/blocks/own_prices.hpp"
#include "methods/blocks/tile_entry.hpp"

namespace sep::solvers {

/// A block as it has just been solved.
struct SolvedBlock {
  std::size_t first_entry = 0;
  std::span<const TileEntry> lines;
  const double* x = nullptr;
  const double* inverse_hessian = nullptr;
  OwnRows rows;
  double ridge = 0;
};

class PriceRanges {
 public:
  PriceRanges(const BlockLayout& layout, const BlockCosts& costs)
      : layout_(layout), costs_(costs), ranges_(layout.columns.index.size()) {}

  /// Finds how far each price may go before the block's x changes, under this ridge or any slighter one. False if it is
  /// not at a vertex, or has no room.
  bool find(const SolvedBlock& block, const double* prices);

  [[nodiscard]] bool hold(std::size_t block, const double* prices) const {
    const CsrMatrix& columns = layout_.columns;
    unsigned outside = 0;
    for (std::size_t k = columns.start[layout_.start[block]], end = columns.start[layout_.start[block + 1]]; k < end;
         ++k)
      outside |= std::abs(prices[columns.index[k]] - ranges_[k].centre) <= ranges_[k].radius ? 0U : 1U;
    return outside == 0;
  }

 private:
  struct Range {
    float centre, radius;
  };

  const BlockLayout& layout_;
  const BlockCosts& costs_;
  Vec<Range> ranges_;  ///< for each coefficient in a shared row
};

}  // namespace sep::solvers
