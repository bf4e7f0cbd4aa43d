#pragma once

#include "model/separable.hpp"

namespace sep::runtime {

/// Picks cells out of many parts, in time proportional to what is picked.
class CellIndex {
 public:
  /// The parts must outlive it.
  CellIndex(std::span<const Part> parts, std::size_t cells);

  /// The terms of those cells, which become cells 0, 1, ...
  [[nodiscard]] std::vector<Part> pick(std::span<const Index> cells) const;
  [[nodiscard]] std::vector<Part> pick(Index cell) const { return pick({&cell, 1}); }

 private:
  std::span<const Part> parts_;
  Vec<Index> first_entry_;  ///< of each part, when all entries are numbered through
  Buckets entries_;
};

}  // namespace sep::runtime
