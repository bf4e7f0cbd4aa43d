#pragma once

// Newton's step in the own prices, for many blocks side by side. One by one, its branches could not be predicted.

#include "methods/blocks/lines.hpp"

namespace sep::solvers {

/// A block that is being solved.
struct OpenBlock {
  OpenBlock(Index number, OwnRows& own, LineGroup* groups, std::size_t first, std::size_t count)
      : block(number), rows(own), lines{groups, first, count} {}

  Index block;
  bool is_settled = false;
  OwnRows& rows;
  BlockLines lines;
  BlockSums sums;
  PriceChanges step{};
  OwnPrices stepped{};  ///< the prices after that step
  FreeEntries free;
  BlockSearch search;

  [[nodiscard]] OwnPrices prices() const { return {rows[0].price, rows[1].price}; }
  void take_step() const { std::tie(rows[0].price, rows[1].price) = std::pair(stepped[0], stepped[1]); }
};

/// Each makes rows hold, if no entry meets or leaves a bound.
enum class StepKind : std::uint8_t {
  first,  ///< for the rows that have a price, and one that would still be broken after that; not far
  /// The same, to be taken in x; none if it is long. Where the free entries are all but 0, as the tail of an entropy
  /// is, a row's rounding would ask for a long one, along which they are far from straight.
  last,
  holding,  ///< for the rows that have a price; the sums' values are the changes to undo
};

/// Sets each block's `step` and `stepped` from its sums.
void find_steps(std::span<OpenBlock> blocks, StepKind kind);

}  // namespace sep::solvers
