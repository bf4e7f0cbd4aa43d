#pragma once

#include "linalg/jacobian.hpp"

namespace sep::solvers {

/// Newton's steps do not depend on units, so the problem is never rescaled. What does depend on them (the starting
/// point, regularisation, what counts as small) is measured against these.
struct Scales {
  Doubles size;                ///< a typical value of each variable, then of each row
  double objective_scale = 1;  ///< a typical value of one variable's cost
};

/// Sizes in which the entries of each row and column are near 1. `geometric` balances the small entries too.
Doubles balanced_sizes(const CsrMatrix& rows, std::size_t variables, bool geometric);

}  // namespace sep::solvers
