#pragma once

#include "base/vectors.hpp"
#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// The dual function of a one-row problem. Its slope is the row's side less the minimiser's total, which rises with the
/// price.
class DualFunction {
 public:
  explicit DualFunction(Ranks& among) : ranks(among) {}
  DualFunction(const DualFunction&) = delete;
  DualFunction& operator=(const DualFunction&) = delete;
  virtual ~DualFunction() = default;

  /// One pass: sets `x` to the minimiser at this price.
  virtual RowSums probe(double price) = 0;
  /// The row's value at `x`, and its slope in each element.
  virtual double linearise(Doubles& slopes) const = 0;
  /// The price at which element `k` of `x` is indifferent, if its cost is straight; NaN otherwise.
  [[nodiscard]] virtual double tie_price(std::size_t /*k*/) const { return not_a_number; }

  Ranks& ranks;  ///< over which the sums are taken
  Doubles x;

 protected:
  [[nodiscard]] RowSums over_ranks(RowSums sums) const {
    ranks.sum_each(sums.total, sums.size, sums.rate);
    return sums;
  }
};

/// Where a price search ended, or should begin.
struct Root {
  double price = not_a_number;  ///< NaN if none was found
  double other = not_a_number;  ///< if the total jumps past the target: the neighbouring price beyond the jump
  double target = 0;
  bool flat = false;  ///< no variable answers to the price here
  std::size_t steps = 0;

  [[nodiscard]] bool jumps() const { return !std::isnan(other); }
};

/// Finds the price at which the total meets the row's sides, beginning with the prices of `start`.
Root find_price(DualFunction& dual, const Row& row, const Root& start, const Control& control);

/// At a jump, mixes the minimisers from both sides so that the row holds: whatever moves there takes the same share of
/// its room. That settles ties among straight costs, and nearly straight costs whose x the price cannot resolve.
void share_jump(DualFunction& dual, const Row& row, Root& root);

}  // namespace sep::solvers
