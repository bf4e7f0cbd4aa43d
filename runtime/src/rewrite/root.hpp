#pragma once

// The rule for the root r of a convex quadratic q beside other terms: r is the least (q/s + s)/2 over s > 0. For a
// given s, the row q - 2*s*r <= -s^2 is separable; root_search.hpp finds the s. Conditions: q is a sum of squares, and
// the model gains from a smaller root.

#include "rewrite/workspace.hpp"

namespace sep::runtime {

/// A term as a function of a new hidden variable, which stands for the root of `squares`.
struct RootTerm {
  Separable term;
  Index variable = 0;
  Separable squares;
};

/// Nothing unless the one entry of `term` depends on its variable only through the root of a sum of squares.
std::optional<RootTerm> as_root_term(Workspace& workspace, const Part& term);

}  // namespace sep::runtime
