#pragma once

#include <memory>

#include "problem/ascent.hpp"
#include "problem/minimiser.hpp"

namespace sep::solvers {

/// The Lagrangian's minimiser at some prices.
struct DualState : PricedRows {
  Doubles x, inverse_hessian;
};

/// The rows as dual Newton uses them: products with their matrix D, and the system D*inverse(H)*D' of the dual Hessian.
class RowSystem {
 public:
  explicit RowSystem(const Instance& instance) : instance_(instance) {}
  RowSystem(const RowSystem&) = delete;
  RowSystem& operator=(const RowSystem&) = delete;
  virtual ~RowSystem() = default;

  /// The transpose of D times `prices`, with curved rows taken at the last measured point. Valid until the next call.
  const Doubles& aty(const Doubles& prices) {
    write_aty(prices, aty_);
    return aty_;
  }
  /// Sets the state's values and sizes from its x.
  virtual void measure(DualState& state) = 0;
  /// Brings the rest of the state in line with its prices.
  virtual void minimise(const LagrangianMinimiser& minimiser, DualState& state) {
    Doubles linear = state.prices;
    for (std::size_t i = 0; i < linear.size(); ++i) linear[i] = instance_.rows[i].curved() ? 0 : linear[i];
    minimiser.minimise({aty(linear).data()}, state.prices, state.x, state.inverse_hessian);
    measure(state);
  }
  /// Forms the Hessian of the state that was last measured, and returns its diagonal.
  virtual Doubles assemble(const DualState& state) = 0;
  /// As ManyRowDual::solve.
  virtual bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) = 0;

 protected:
  [[nodiscard]] const Instance& instance() const { return instance_; }

 private:
  virtual void write_aty(const Doubles& prices, Doubles& out) = 0;

  const Instance& instance_;
  Doubles aty_;
};

/// Null unless the rows are few, linear and mostly full.
std::unique_ptr<RowSystem> dense_rows(const Instance& instance, unsigned threads);

/// Null if a dense column would fill the Hessian.
std::unique_ptr<RowSystem> sparse_rows(const Instance& instance);

}  // namespace sep::solvers
