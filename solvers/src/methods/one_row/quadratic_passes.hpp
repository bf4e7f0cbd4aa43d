#pragma once

// The passes over a block of quadratic costs. Each is one loop, so that arithmetic hides behind the wait for memory.

#include <optional>

#include "function/curves/quadratic.hpp"
#include "methods/one_row/linear_row.hpp"

namespace sep::solvers {

struct QuadraticViews {
  View weight, centre, slope, lower, upper, coefficient;
};

/// The numbers of a block, if its costs are quadratic.
inline std::optional<QuadraticViews> quadratic_views(const TermBlock& block) {
  const Quadratic* quadratic = as_quadratic(block.term.curves);
  if (quadratic == nullptr) return std::nullopt;
  return QuadraticViews{quadratic->weight().from(0), quadratic->centre().from(0), block.term.slope.from(0),
                        block.lower.from(0),         block.upper.from(0),         block.coefficient.from(0)};
}

/// Sets `x[begin]` to `x[end - 1]` to the minimiser at this price.
RowTally probe_quadratic(const QuadraticViews& views, std::size_t begin, std::size_t end, double price, double* x);

/// The numbers of the members of one chunk that a sift keeps, column after column as in QuadraticViews.
struct OpenMembers {
  static constexpr std::size_t stride = chunk_size + 40;  // room for a whole last vector, off the same cache sets

  Doubles copies = Doubles(6 * stride);
  std::size_t size = 0;

  [[nodiscard]] TermBlock block(const QuadraticViews& views) const;
};

/// What is left of a block between two prices. Most members sit at one bound throughout, or are free throughout and
/// so linear in the price; those are summed once, and only the rest are kept.
struct Sifted {
  RowSums settled;  ///< at the lower price
  std::vector<TermBlock> open;
};

Sifted sift(const TermBlock& block, double low_price, double high_price, unsigned threads);

}  // namespace sep::solvers
