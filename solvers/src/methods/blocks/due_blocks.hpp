#pragma once

#include "methods/blocks/passes.hpp"

namespace sep::solvers {

/// The blocks of some tiles that a pass has to solve, in order and a cacheful at a time.
class DueBlocks {
 public:
  DueBlocks(const Blocks& blocks, const PassSetting& setting, const EntryColumns& columns, std::size_t first_tile,
            std::size_t end_tile);

  /// Valid until the next call; empty at the end.
  std::span<const Index> take();
  /// Due blocks lie too far apart for the processor to foresee. This asks memory for one of those that come next.
  void prefetch_one();

 private:
  void list_next();
  /// Returns how many entries its due blocks have.
  std::size_t list_tile(Index first, Index end);

  const Blocks& blocks_;
  const PassSetting& setting_;
  std::size_t tile_, end_tile_;
  std::vector<const double*> fetched_;
  Vec<Index> taken_, next_;
  std::size_t prefetched_ = 0;
  Vec<std::uint8_t> has_left_;
  std::vector<std::size_t> scratch_;
};

}  // namespace sep::solvers
