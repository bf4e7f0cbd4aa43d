#pragma once

// The rule for outer functions: if f rises, f(u) is least where u is, and f(u) <= c is u <= inverse(c).
// Condition: f is strictly monotone over the range of u. Undo: values go through f, and prices through its slope.

#include "rewrite/workspace.hpp"

namespace sep::runtime {

/// A function that rises strictly from `from` to `to`.
struct OuterFunction {
  Formula formula;
  double from = -infinity;
  double to = infinity;

  /// At the nearest point from `from` to `to`.
  [[nodiscard]] solvers::Jet at(long double u) const;
  /// Its value or its limit at the upper end, or with `way` -1 at the lower; or a bound on that.
  [[nodiscard]] double limit(double way) const;
  /// The greatest argument at which it is at most `value`, which must lie within its values.
  [[nodiscard]] double inverse(double value) const;
};

/// outer(inner)
struct Peeling {
  OuterFunction outer;
  Separable inner;
  Interval range = all_numbers;  ///< of `inner`. Where it passes the ends of `outer`, that has no value
};

/// The outermost layer of formula(x[variable]), if that is proved strictly monotone.
std::optional<Peeling> peel_layer(Workspace& workspace, Index variable, const Formula& formula, const Place& place);
/// `outer` falls if `way` is negative, and is then turned into a rising function of the negated sum.
Peeling turned_to_rise(Peeling peeling, double way);

}  // namespace sep::runtime
