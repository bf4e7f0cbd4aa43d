#pragma once

#include "recognize/function_set.hpp"

namespace sep::runtime {

/// Why one slot's function is not known to be convex between its bounds.
struct Fault {
  enum class Type : std::uint8_t { pole, curvature, kink };

  Type type = Type::pole;
  Index slot = 0;
  PieceRef piece;  ///< for a kink, the piece below it
  PieceRef next;   ///< for a kink, the piece above it
  double x = 0;    ///< the pole or the kink
};

/// Where a divisor, or the argument of a logarithm or root, is 0 strictly inside the bounds.
/// A bound that rounding has put just past a pole is moved back.
std::vector<Fault> find_poles(const FunctionSet& functions, Box& box);

/// Smooth stretches that are not proved convex, and kinks that bend down. Members that prove to be straight get a line
/// for their formula.
std::vector<Fault> find_bends(FunctionSet& functions, const Box& box);

/// Cuts the blocks with faults of curvature into convex and concave pieces. Fails where that cannot be proved, and
/// where a piece falls to minus infinity, unless it does so at a bound and may.
void cut_at_inflections(FunctionSet& functions, const std::vector<Fault>& faults, const Box& box,
                        bool may_fall_at_bounds);

/// The error for a fault: the term, the variable, a witness and the mend.
[[noreturn]] void report_fault(const FunctionSet& functions, const Fault& fault, const Box& box);

}  // namespace sep::runtime
