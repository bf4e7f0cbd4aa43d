#pragma once

// Newton's method on the prices. The dual function is concave, and its gradient is what the rows fall short by.

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// The rows at the Lagrangian's minimiser for some prices.
struct PricedRows {
  Doubles prices;
  Doubles values, sizes;     ///< of each row, and the sum of its terms' sizes
  bool likely_last = false;  ///< so the Hessian should not be formed until it is asked for

  /// Makes each rank's values and sizes those of all.
  void add_up(Ranks& ranks) {
    ranks.sum(values);
    ranks.sum(sizes);
  }
};

/// All that the ascent knows of the variables: sums over them.
class ManyRowDual {
 public:
  ManyRowDual() = default;
  ManyRowDual(const ManyRowDual&) = delete;
  ManyRowDual& operator=(const ManyRowDual&) = delete;
  virtual ~ManyRowDual() = default;

  virtual PricedRows& state() = 0;
  /// Brings the rest of the state in line with its prices. False if some variable runs off.
  virtual bool minimise() = 0;
  /// Forms the Hessian at the state, and returns its diagonal.
  virtual Doubles assemble() = 0;
  /// Solves the Hessian with `diagonal` in place of its own, over the rows where that is finite; the rest get 0.
  /// The residual may be `tolerance` times the right side.
  virtual bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) = 0;
  /// Takes the last step in x itself, since rounded prices cannot resolve the x of a nearly straight cost. The state
  /// has the prices after the step.
  virtual void finish_in_x(const Doubles& step) = 0;
};

struct AscentPlan {
  Method method = Method::none;
  std::size_t patience = 0;  ///< the steps that it may take without halving the error
  double goal = 0;           ///< an error that is small enough; by default it goes on to rounding level
  /// If it has these sizes of one entry for the rows, the error is their total shortfall rather than the worst.
  std::span<const double> entry_sizes;
  bool is_large = false;   ///< then the last step, which only trims rounding, makes do with the Hessian before it
  double overshoot = 0.2;  ///< the share of its first slope at which a step that lowers the error may end going down
};

/// From a state that is in line with its prices. `reference` is a typical Hessian diagonal. Returns the steps taken.
std::size_t ascend(std::span<const Row> rows, ManyRowDual& dual, Doubles reference, const AscentPlan& plan,
                   const Control& control);

/// The share of all entries by which the rows miss what their prices ask.
double total_shortfall(std::span<const Row> rows, const PricedRows& state, std::span<const double> entry_sizes);
/// The largest share of its terms by which a row misses what its price asks.
double worst_shortfall(std::span<const Row> rows, const PricedRows& state);

}  // namespace sep::solvers
