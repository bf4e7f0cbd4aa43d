#pragma once

#include "methods/blocks/structure.hpp"

namespace sep::solvers {

/// The costs by entry, and the scales that make a ridge mean the same in any units.
struct BlockCosts {
  BlockCosts(const Instance& instance, const BlockRows& rows, const BlockLayout& layout);

  /// The curvature that a ridge of 1 gives an entry.
  [[nodiscard]] double stiffness(std::size_t e) const { return scale / (range[e] * range[e]); }
  [[nodiscard]] bool is_curved(std::size_t e) const { return curvature[e] < 0; }
  /// The entry's own curvature, as a share of what this ridge asks for; at most 1.
  [[nodiscard]] double firmness(std::size_t e, double ridge) const {
    const double own = std::abs(curvature[e]) * range[e] * range[e];
    return own < ridge * scale ? own / (ridge * scale) : 1;
  }

  /// A parabola or a line has the slope `slope` + `curvature`*x. Other costs have their mean slope around `middle`
  /// here, and minus their mean curvature. A ridge magnifies how far they depart from that slope.
  Column slope, curvature;
  /// Those others. Their `variables` are entries, in rising order.
  Terms curved;
  Column range;               ///< how far the entry can be expected to move; above 0
  Column middle;              ///< of that range
  double scale = 1;           ///< what a typical cost changes by over its range
  double softest = infinity;  ///< the largest ridge that leaves every cost as it is
};

}  // namespace sep::solvers
