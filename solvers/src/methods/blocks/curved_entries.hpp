#pragma once

#include "methods/blocks/passes.hpp"

namespace sep::solvers {

/// Stands in for an x that runs off, where 0 times it must be 0.
inline constexpr double runaway = 1e100;

/// A block that is being solved.
struct OpenBlock {
  OpenBlock(Index number, LineGroup* groups, std::size_t first, std::size_t count)
      : block(number), lines{groups, first, count} {}

  Index block;
  BlockLines lines;
  BlockSearch search;
  BlockSums sums;
  FreeEntries free;
  bool is_settled = false;
};

/// The curved entries of the open blocks. Those take their steps side by side, so that vector code can solve these.
class CurvedEntries {
 public:
  CurvedEntries(Blocks& blocks, const double* prices, double ridge) : blocks_(blocks), prices_(prices), ridge_(ridge) {}

  /// Takes the gain off their lines.
  void list(std::span<const OpenBlock> open);
  /// Moves the anchors of those whose blocks are not settled to the x that the own prices ask.
  void solve();
  void store_pay() const;

 private:
  struct Member {
    Index entry;
    const OpenBlock* open;  ///< null if its block is not
    double aty, firmness;

    [[nodiscard]] double& at(LineGroup::Numbers LineGroup::*field) const {
      return open->lines.at(field, entry - open->lines.first);
    }
    [[nodiscard]] bool waits() const { return open != nullptr && !open->is_settled; }
  };
  /// Consecutive members of a curved term.
  struct Stretch {
    std::size_t first = 0;
    std::vector<Member> members;
  };

  [[nodiscard]] double pay_of(const Member& member) const;
  [[nodiscard]] double felt_pay_of(const Member& member) const;
  void solve_batch(const Term& term, std::size_t first, std::span<const Member> members) const;

  Blocks& blocks_;
  const double* prices_;
  double ridge_;
  std::vector<Stretch> stretches_;  ///< for each term
};

}  // namespace sep::solvers
