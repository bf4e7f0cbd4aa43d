#pragma once

#include "linalg/gram.hpp"
#include "methods/blocks/passes.hpp"

namespace sep::solvers {

/// How the shared rows move with their prices, at the blocks' latest answers.
class BlockHessian {
 public:
  explicit BlockHessian(const Blocks& blocks)
      : blocks_(blocks), matrix_(blocks.shared.size(), blocks.ranks), place_(blocks.shared.size(), no_index) {}

  /// Leaves the core out.
  void assemble(const PassSetting& setting);
  [[nodiscard]] const GramMatrix& matrix() const { return matrix_; }

  /// How a block's free entries compare with its binding rows.
  struct Freedom {
    bool can_move = false;
    bool is_torn = false;  ///< nothing but the ridge decides between its entries
  };
  Freedom freedom_of(std::size_t block, double ridge);

 private:
  void add_block(double weight);
  /// Takes out the part of the free entries' moves that would change a row with these weights, less `share` of the
  /// first's.
  void take_out(const Column& weights, double share, double weight);

  const Blocks& blocks_;
  GramMatrix matrix_;
  // The block at hand.
  Vec<Index> free_;
  BlockSums sums_;
  bool first_is_held_ = false;
  double second_slope_ = 0;  ///< 0 unless the second row is held
  // The line at hand.
  Vec<Index> index_, place_;
  Doubles value_;
};

}  // namespace sep::solvers
