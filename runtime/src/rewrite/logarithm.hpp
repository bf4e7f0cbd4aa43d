#pragma once

// The rule for products: a product is the exponential of the sum of its factors' logarithms.
// Condition: each factor keeps one sign. The exponential is then an outer function like any other.

#include "rewrite/workspace.hpp"

namespace sep::runtime {

/// product = sign*exp(sum); a sign of 0 means that a factor is the constant 0.
struct Logarithm {
  double sign = 1;
  Separable sum;
  std::vector<Operands> may_vanish;  ///< the factors that are not yet proved to stay off 0
};
Logarithm logarithm_of(Workspace& workspace, Index product, const Place& place);

/// The sum has no point where a factor is 0. That does no harm if the model shuns such points, and otherwise this
/// fails. `way` is 1 if it may gain from a product of 0, and -1 if from one that is infinite.
void require_no_zero(Workspace& workspace, const Logarithm& logarithm, double way, Index product, const Place& place);

/// An expression of one cell, with logarithms in the place of its products, other than plain cross terms.
Separable with_logarithms(Workspace& workspace, Separable one_cell);

}  // namespace sep::runtime
