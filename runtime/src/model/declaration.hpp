#pragma once

#include "model/environment.hpp"

namespace sep::runtime {

/// What a `var` statement says of one of its items. The bounds do not name their variables yet.
struct Declaration {
  Family family;
  std::vector<Bounds> bounds;
  std::vector<Diagnostic> remarks;
};

Declaration declaration_of(const Statement& statement, const Node& item, const Frame& frame);

/// Lets the members, which have these bounds, also be 0: the bounds widen, and what lies between becomes a gap.
void allow_zero(Family& family, Bounds& bounds);

}  // namespace sep::runtime
