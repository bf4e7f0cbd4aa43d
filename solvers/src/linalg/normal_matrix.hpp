#pragma once

#include "linalg/factor.hpp"
#include "linalg/ordering.hpp"

namespace sep::solvers {

/// The dual Hessian left of its diagonal, and its factorisation.
class NormalMatrix {
 public:
  CsrMatrix below;

  /// Solves with `diagonal` in place of its own, over the rows where that is finite; the rest get 0.
  bool solve(Doubles diagonal, Doubles& right_side) {
    if (!factor_) factor_ = sparse_factor(below, 0, fill_reducing_order(below), false);
    Doubles values = below.value;
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      for (std::size_t e = below.start[i]; e < below.start[i + 1]; ++e) {
        if (std::isinf(diagonal[i]) || std::isinf(diagonal[below.index[e]])) values[e] = 0;
      }
      if (std::isinf(diagonal[i])) right_side[i] = 0;
    }
    for (double& entry : diagonal) entry = finite_or(entry, 1);
    if (!factor_->compute(diagonal, values, noise_floors(diagonal))) return false;
    factor_->solve(right_side);
    return true;
  }

 private:
  std::unique_ptr<Factor> factor_;
};

}  // namespace sep::solvers
