#pragma once

#include "core/control.hpp"
#include "instance.hpp"
#include "kernels/vectors.hpp"

namespace sep::solvers {

inline constexpr std::string_view one_row_method = "one-row price search";

/// The variables of a one-row problem, answering to a price. Their total rises with it.
class Market {
 public:
  Market() = default;
  Market(const Market&) = delete;
  Market& operator=(const Market&) = delete;
  virtual ~Market() = default;

  /// One pass: sets `x` to the response at this price.
  virtual RowSums probe(double price) = 0;
  /// The row's value at `x`, and its slope in each element.
  virtual double linearise(Doubles& slopes) const = 0;
  /// The price at which element `k` of `x` is indifferent, if its cost is straight; NaN otherwise.
  [[nodiscard]] virtual double tie_price(std::size_t /*k*/) const { return not_a_number; }

  Doubles x;
};

/// Where a price search ended, or should begin.
struct Clearing {
  double price = not_a_number;  ///< NaN if none was found
  double other = not_a_number;  ///< if the total jumps past the target: the neighbouring price beyond the jump
  double target = 0;
  bool flat = false;  ///< no variable answers to the price here
  std::size_t steps = 0;

  [[nodiscard]] bool jumps() const { return !std::isnan(other); }
};

/// Finds the price at which the market meets the row's sides, beginning with the prices of `start`.
Clearing find_price(Market& market, const Row& row, const Clearing& start, const Control& control);

/// At a jump, mixes the responses from both sides so that the row holds: whatever moves there takes the same share of
/// its room. That settles ties among straight costs, and nearly straight costs whose x the price cannot resolve.
void share_jump(Market& market, const Row& row, Clearing& clearing);

}  // namespace sep::solvers
