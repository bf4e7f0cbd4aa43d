#pragma once

#include "model/separable.hpp"
#include "recognize/parabola.hpp"

namespace sep::runtime {

/// One formula for many slots. A slot is one variable's place in one function: the objective, or a row.
struct Block {
  Indices slot;
  Formula formula;
  Column from = -infinity;  ///< the stretch on which the formula is defined and holds
  Column to = infinity;
  bool piece = false;  ///< whether a slot may have other stretches, in other blocks
  bool concave = false;

  [[nodiscard]] std::size_t size() const { return slot.size(); }
  /// For every member, or for one.
  [[nodiscard]] bool has_finite_numbers(std::optional<std::size_t> member = {}) const;
  [[nodiscard]] Block gather(const Indices& members) const {
    if (members.is_all(size())) return *this;
    return {slot.gather(members), formula.gather(members), from.gather(members), to.gather(members), piece, concave};
  }
};

/// The whole function of each slot.
struct Grouped {
  Indices plain;        ///< the slots whose function is a line or a convex parabola
  Parabolas parabolas;  ///< for each of those
  std::vector<Block> blocks;
};

/// Adds up the terms of each slot, and puts slots whose sums have the same shape into one block, however they were
/// written. Each part's `cell` holds its entries' slots.
Grouped group_by_slot(std::span<const Part> parts, std::size_t slots);

/// Splits a block so that the same weights are zero, and the same exponents whole, throughout each part; then
/// simplifies each.
std::vector<Block> split_by_pattern(const Block& block);

}  // namespace sep::runtime
