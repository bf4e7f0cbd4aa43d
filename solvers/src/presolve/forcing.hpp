#pragma once

#include "presolve/transformation.hpp"

namespace sep::solvers {

/// An instance with the variables fixed that a combination of rows leaves no room. Those rows have no finite price.
class Forcing final : public Transformation {
 public:
  /// `weights` are the combination, and the bounds are what it leaves.
  Forcing(Instance original, Doubles weights, Column lower, Column upper)
      : fixed_(std::move(original)), weights_(std::move(weights)) {
    fixed_.lower = std::move(lower);
    fixed_.upper = std::move(upper);
  }

  [[nodiscard]] const Instance& instance() const override { return fixed_; }
  [[nodiscard]] const Doubles& weights() const { return weights_; }
  [[nodiscard]] Point apply(Point point) const override {
    for (std::size_t j = 0; j < point.x.size(); ++j) point.x[j] = clip(point.x[j], fixed_.lower[j], fixed_.upper[j]);
    return point;
  }
  [[nodiscard]] Point undo(Point point) const override {
    for (std::size_t i = 0; i < point.prices.size(); ++i)
      point.prices[i] = weights_[i] != 0 ? not_a_number : point.prices[i];
    return point;
  }

 private:
  Instance fixed_;
  Doubles weights_;
};

}  // namespace sep::solvers
