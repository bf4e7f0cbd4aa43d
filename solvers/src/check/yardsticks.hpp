#pragma once

// The sizes that the data suggest for a model's terms. Tolerances are held to these, and not to what a method proposes.

#include <mutex>

#include "check/activity.hpp"

namespace sep::solvers {

/// The variables as large as the constants of the binding rows make them, and the rows' terms at those sizes. Infinite
/// where no constant tells.
struct NaturalSizes {
  Doubles rows, variables;
};

/// With `count_bounds`, the bounds that variables sit on count as constants too.
NaturalSizes natural_sizes_at(const Instance& instance, std::span<const double> x, std::span<const Activity> rows,
                              bool count_bounds);

/// The sizes that the costs' slopes suggest for the prices. They are worked out on first use, from any thread.
class PriceYardsticks {
 public:
  PriceYardsticks(const Instance& instance, std::span<const double> x, std::span<const double> prices)
      : instance_(instance), x_(x), prices_(prices) {}

  /// What counts of the size of the price of row `i`.
  [[nodiscard]] double credited_price(std::size_t i) const;
  /// What counts of `gross`, the sum of the sizes of what the rows pay for variable `j`.
  [[nodiscard]] double credited_aty(std::size_t j, double gross) const;

 private:
  void measure() const;

  const Instance& instance_;
  std::span<const double> x_, prices_;
  mutable std::once_flag measured_;
  mutable Doubles aty_, price_;
};

}  // namespace sep::solvers
