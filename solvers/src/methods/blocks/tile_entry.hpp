#pragma once

#include <utility>

namespace sep::solvers {

/// An entry of the tile at hand: x = anchor + gain*(net + a*first price + w*second price), within its bounds. A curved
/// entry has its tangent here until the prices are predicted, and then its x as an anchor without gain.
struct TileEntry {
  double anchor, gain, net, a, w, lower, upper;
  double h;  ///< dx/dprice while it is between its bounds
};

/// The value within its bounds, and `slope` if it was there already, or else 0. On vectors of two, compilers do this
/// without the branches that they would use for single numbers.
inline std::pair<double, double> clipped_with_slope(double value, double lower, double upper, double slope) {
  using Pair [[gnu::vector_size(16)]] = double;
  const Pair wanted{value, 0};
  const Pair raised = wanted < Pair{lower, 0} ? Pair{lower, 0} : wanted;
  const Pair x = Pair{upper, 0} < raised ? Pair{upper, 0} : raised;
  const Pair kept = x == wanted ? Pair{slope, 0} : Pair{};
  return {x[0], kept[0]};
}

}  // namespace sep::solvers
