#pragma once

#include <memory>

#include "instance.hpp"

namespace sep::solvers {

/// The rows as dual Newton uses them: products with their matrix D, and the system D*diag(give)*D' of the dual Hessian.
class RowSystem {
 public:
  RowSystem() = default;
  RowSystem(const RowSystem&) = delete;
  RowSystem& operator=(const RowSystem&) = delete;
  virtual ~RowSystem() = default;

  /// The transpose of D times `prices`, with curved rows taken at the last measured point.
  virtual void pull(const Doubles& prices, Doubles& out) = 0;
  /// Each row's value, and the sum of its terms' sizes.
  virtual void measure(const Doubles& x, Doubles& values, Doubles& sizes) = 0;
  /// Forms the Hessian at the last measured point, and returns its diagonal.
  virtual Doubles assemble(const Doubles& give) = 0;
  /// Solves the Hessian with `diagonal` in place of its own, over the rows where that is finite; the rest get 0.
  /// The residual may be `tolerance` times the right side.
  virtual bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) = 0;
};

/// Null unless the rows are few, linear and mostly full.
std::unique_ptr<RowSystem> dense_rows(const Instance& instance, unsigned threads);

/// Null if a dense column would fill the Hessian.
std::unique_ptr<RowSystem> sparse_rows(const Instance& instance);

}  // namespace sep::solvers
