#pragma once

// The only door to Eigen, which is slow to compile.

#include <memory>

#include "algebra/jacobian.hpp"

namespace sep::solvers {

/// An L*D*L' factorisation of a symmetric matrix whose pattern stays while its values change.
class Factor {
 public:
  Factor() = default;
  Factor(const Factor&) = delete;
  Factor& operator=(const Factor&) = delete;
  virtual ~Factor() = default;

  /// `below` has a value for each entry of the pattern. Fails unless exactly `positive` pivots are positive.
  virtual bool compute(const Doubles& diagonal, const Doubles& below, std::size_t positive) = 0;
  virtual void solve(Doubles& right_side) const = 0;
};

/// Line i of `pattern` lists the entries left of the diagonal in row `first_row + i`. No pivoting is done, so the
/// matrix must be definite or quasi-definite. `extended` works in long double.
std::unique_ptr<Factor> sparse_factor(const SparseLines& pattern, std::size_t first_row, bool extended);

/// For a positive definite matrix; `below` is the whole square, row by row.
std::unique_ptr<Factor> dense_factor();

}  // namespace sep::solvers
