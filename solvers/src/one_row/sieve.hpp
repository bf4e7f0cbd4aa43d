#pragma once

#include "one_row/linear_market.hpp"

namespace sep::solvers {

/// What is left of a quadratic stall between two prices. Most members sit at one bound throughout, or are free
/// throughout and so linear in the price; those are summed once, and only the rest are kept.
struct Sifted {
  RowSums settled;  ///< at the lower price
  std::vector<Stall> open;
};

Sifted sift(const Stall& stall, double low_price, double high_price, unsigned threads);

}  // namespace sep::solvers
