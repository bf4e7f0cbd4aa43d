#pragma once

#include "linalg/jacobian.hpp"

namespace sep::solvers {

/// The structure of a sparse factor L. Neighbouring columns with nearly the same rows form a supernode, which is
/// stored as one dense panel, column by column, so that most of the arithmetic is dense.
struct Supernodes {
  struct Node {
    Index first = 0;  ///< its first column
    Index width = 0;
    Index height = 0;       ///< its rows, the first `width` of which are its own columns
    bool is_small = false;  ///< it sends its update straight to `small_targets`
    std::size_t rows = 0;   ///< where they start in `row_lists`
    std::size_t panel = 0;  ///< where its values start
  };

  /// Line i of `pattern` has the entries left of the diagonal in row `first_row + i`. Unless it `may_reorder`, columns
  /// that meet are eliminated as `order` has them.
  Supernodes(const CsrMatrix& pattern, std::size_t first_row, const Vec<Index>& order, bool may_reorder);

  Vec<Index> place;  ///< the column of L for each row and column of the matrix
  std::vector<Node> nodes;
  Vec<Index> node_of;  ///< for each column of L
  Vec<Index> row_lists;
  Vec<std::size_t> targets;  ///< where each diagonal entry, and then each entry of the pattern, is in the panels
  /// For each small node in turn, where the lower triangle of its update goes, column by column. Finding those places
  /// anew would cost more than the arithmetic.
  Vec<Index> small_targets;
  std::size_t values = 0;

 private:
  void list_small_targets();
};

inline constexpr Index widest_supernode = 96;

}  // namespace sep::solvers
