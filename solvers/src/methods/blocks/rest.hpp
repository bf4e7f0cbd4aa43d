#pragma once

// Most blocks are at a vertex, and stay there over a range of prices. They are given that range, as in the sensitivity
// analysis of a linear program, and passes leave them out for as long as the prices keep within it.

#include "methods/blocks/costs.hpp"
#include "methods/blocks/lines.hpp"

namespace sep::solvers {

/// A block as it has just been solved.
struct SolvedBlock {
  const EntryColumns& columns;
  const BlockLines& lines;
  const OwnRows& rows;
  FreeEntries free;
  double ridge = 0;
};

class PriceRanges {
 public:
  PriceRanges(const BlockLayout& layout, const BlockCosts& costs);

  /// Must see the prices of each pass before the others are called.
  void follow(const Doubles& prices, const Doubles& scales);

  /// Finds how far each price may go before the block's x changes, under this ridge or any slighter one. False if it is
  /// not at a vertex, or has no room.
  bool find(const SolvedBlock& block, const BlockKernels& kernels);

  /// Where the block's coefficients in the shared rows begin and end.
  [[nodiscard]] std::pair<std::size_t, std::size_t> coefficients_of(Index block) const {
    return {starts_[block], starts_[block + 1]};
  }

  /// Sets the mark of each of blocks [first, end) that was given a range which some price has left.
  void mark_left(Index first, Index end, std::vector<std::size_t>& scratch, std::uint8_t* marks) const;

 private:
  [[nodiscard]] bool has_soft_curve(const SolvedBlock& block) const;
  void measure(const SolvedBlock& block, BlockBasis& basis) const;
  void store(const BlockLines& lines);

  const BlockLayout& layout_;
  const BlockCosts& costs_;
  // In each row's scale, so that single precision serves in any units.
  Vec<float> prices_;
  Vec<float> low_, high_;  ///< for each coefficient in a shared row
  Doubles scales_;
  Vec<Index> starts_;  ///< of each block's coefficients
};

}  // namespace sep::solvers
