#pragma once

#include "search/functions.hpp"

namespace sep::solvers {

/// The instance that is left when a point's decisions are held: its whole numbers, and the cell that each variable is
/// in. A row with one open variable becomes a bound, so an on/off model with a budget is one row again.
class Held {
 public:
  /// `x` is moved to the nearest whole numbers and cells.
  Held(const Functions& functions, Doubles& x);

  /// It has only the rows that are left.
  [[nodiscard]] const Instance& instance() const { return instance_; }
  [[nodiscard]] bool is_possible() const { return is_possible_; }
  [[nodiscard]] bool has_open_variables() const;
  /// The prices of all the rows, from those of the rows that are left. NaN where a price means nothing: if it does not
  /// balance the true slopes, or if no variable can answer to it.
  [[nodiscard]] Doubles prices_at(const Doubles& x, const Doubles& own_prices) const;

 private:
  /// Whether the row says no more than the bounds do, once it has tightened them.
  bool absorb(Index i);
  [[nodiscard]] double price_of_bound(Index i, const Doubles& x, const Doubles& aty) const;

  const Functions& functions_;
  Doubles lower_, upper_;
  Doubles unfolded_lower_, unfolded_upper_;          ///< before rows became bounds
  std::vector<std::array<Index, 2>> bounding_rows_;  ///< for each variable, the rows behind its two bounds
  Vec<Index> kept_;
  Instance instance_;
  bool is_possible_ = true;
};

}  // namespace sep::solvers
