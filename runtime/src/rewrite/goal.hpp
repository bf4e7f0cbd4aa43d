#pragma once

#include "rewrite/outer_function.hpp"
#include "rewrite/ratio.hpp"

namespace sep::runtime {

/// The objective, or one row: the outer functions that have come off it, and what is left.
struct Goal {
  Separable body;
  std::optional<double> side;           ///< of a row: body <= side
  std::vector<OuterFunction> outer;     ///< the outermost first
  std::vector<Separable> denominators;  ///< that a row was multiplied by
  double side_rate = 1;                 ///< how fast `side` moves with the written one, apart from the denominators
  std::optional<Ratio> ratio;           ///< for an objective, in place of the body
  bool has_logarithm = false;
  bool only_approaches = false;  ///< a row that can never hold does not even reach its least value

  /// The value as written, and its slope, where the body has this value. Not for a row with denominators.
  [[nodiscard]] solvers::Jet as_written(double value) const;
};

/// A quotient is both a ratio and a product, and only recognition can tell which rule leads to a convex model.
enum class Tactic : std::uint8_t {
  ratios_first,
  logarithms_first,
  eager,  ///< also rewrites functions of linear expressions, which are mostly fine as they are
};

/// Applies the rules for a whole objective or row, while it is a function of one hidden variable.
void peel(Workspace& workspace, Goal& goal, Tactic tactic);

}  // namespace sep::runtime
