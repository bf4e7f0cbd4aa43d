#pragma once

// The loops over one block's entries, as vector kernels.

#include "methods/blocks/own_prices.hpp"

namespace sep::solvers {

/// Eight entries, each the line x = anchor + gain*(net + a*first price + w*second price) within its bounds. A curved
/// entry has its tangent here until the prices are predicted, and then its x as an anchor without gain.
struct alignas(64) LineGroup {
  static constexpr std::size_t size = 8;
  using Numbers = std::array<double, size>;

  Numbers anchor, gain, net, a, w, lower, upper;
  Numbers h;     ///< dx/dprice while it is between its bounds
  Numbers room;  ///< see BlockKernels::find_rooms
};

/// A block's `count` entries, from entry `first` on. Spare lanes are fixed at 0.
struct BlockLines {
  LineGroup* groups = nullptr;
  std::size_t first = 0, count = 0;

  [[nodiscard]] double& at(LineGroup::Numbers LineGroup::*field, std::size_t k) const {
    return (groups[k / LineGroup::size].*field)[k % LineGroup::size];
  }
};

/// The columns by entry. Those from `end` on may belong to another thread.
struct EntryColumns {
  View slope, curvature, range, anchor, a, w, lower, upper;
  const double* paid;  ///< null without curved entries
  double *x, *h;
  double ridge = 0;  ///< times the costs' scale
  std::size_t end = 0;
};

/// Those between their bounds.
struct FreeEntries {
  std::size_t count = 0;  ///< or else at least 3
  std::array<std::size_t, 2> place{};
};

/// The free entries of a block at a vertex, which are as many as its binding rows. Each array is by free entry.
struct BlockBasis {
  FreeEntries free;
  std::array<std::array<double, 2>, 2> follows{};  ///< how each own price follows what that entry is paid
  std::array<double, 2> drift{};                   ///< the part of its slope that goes as the ridge does
  std::array<double, 2> share{};                   ///< of the room that there is for its pay to move
};

/// Any free entry's pay may move by its share/`strain`, which takes at most half of any room.
struct BlockStrain {
  double strain = 0;
  double least_room = infinity;
};

using OwnPrices = std::array<double, 2>;

/// They write their results in place: copying one that was just stored in pieces would stall the processor.
struct BlockKernels {
  /// Completes the lines, whose `net` has what the shared rows pay. Finds the sums if the free entries stayed so,
  /// whatever their bounds, and the others where they were.
  void (*prepare)(const EntryColumns&, const BlockLines&, OwnPrices, BlockSums&);
  void (*sum_up)(const BlockLines&, OwnPrices, BlockSums&);
  /// How far the prices can go at these rates before an entry leaves its bound.
  double (*room_of)(const BlockLines&, OwnPrices, PriceChanges rates);
  /// Stores x and h, with a last step that is taken in x.
  void (*finish)(const EntryColumns&, const BlockLines&, OwnPrices, PriceChanges step, FreeEntries&);
  /// Sets each `room` to how far the pay of an entry on a bound may move, beside the moves that `strain` allows.
  BlockStrain (*find_rooms)(const EntryColumns&, const BlockLines&, OwnPrices, const BlockBasis&, BlockStrain);
};

/// For blocks of up to that many rows.
BlockKernels block_kernels(std::size_t own_rows);

/// Lists each k in [first, end) whose prices[index[k]] is not from low[k] to high[k]. Returns how many there are.
std::size_t list_outside(std::size_t first, std::size_t end, const Index* index, const float* prices, const float* low,
                         const float* high, std::size_t* outside);

}  // namespace sep::solvers
