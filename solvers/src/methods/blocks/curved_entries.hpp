#pragma once

#include "methods/blocks/passes.hpp"
#include "methods/blocks/steps.hpp"

namespace sep::solvers {

/// Stands in for an x that runs off, where 0 times it must be 0.
inline constexpr double runaway = 1e100;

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
    const OpenBlock* open;
    double *anchor, *h;  ///< in its line
    Index entry, place;  ///< among the entries, and in the stretch
    double aty, a, w, firmness;

    [[nodiscard]] double pay() const { return aty + (a * open->rows[0].price + w * open->rows[1].price); }
  };
  /// Consecutive members of a curved term. The columns have those of open blocks, and any in short gaps between them.
  struct Stretch {
    std::size_t first = 0;
    Doubles price, lower, upper, x, h;
    std::vector<Member> members;  ///< of open blocks
    std::vector<const Member*> waiting;
  };

  void list(const Term& term, std::span<const OpenBlock> open, Stretch& stretch) const;
  void add_member(const OpenBlock& open, Index e, std::size_t place, Stretch& stretch) const;
  void solve(const Term& term, Stretch& stretch) const;
  [[nodiscard]] double felt_pay_of(const Member& member) const;

  Blocks& blocks_;
  const double* prices_;
  double ridge_;
  std::vector<Stretch> stretches_;  ///< for each term
};

}  // namespace sep::solvers
