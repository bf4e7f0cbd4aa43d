#pragma once

#include <optional>

#include "presolve/transformation.hpp"

namespace sep::solvers {

/// A convex instance without kinks that has the same optimum, and the way back.
///
/// A variable with kinks k_1 < ... < k_p becomes one variable z for each stretch, with x = sum(z) - sum(k). Convexity
/// makes the stretches fill in order, and an optimum on a kink has every z at a bound, so it is hit exactly.
class KinkSplitting final : public Transformation {
 public:
  explicit KinkSplitting(const Instance& original);

  [[nodiscard]] const Instance& instance() const override { return smooth_ ? *smooth_ : original_; }
  [[nodiscard]] Point apply(Point point) const override;
  [[nodiscard]] Point undo(Point point) const override;
  [[nodiscard]] Doubles undo_ray(Doubles ray) const override;
  /// The original variable that `z` is a stretch of.
  [[nodiscard]] Index origin(std::size_t z) const { return smooth_ ? origins_[z] : to_index(z); }

 private:
  void cut_variables();
  /// Appends the smooth terms, and returns the constant that they lack.
  double cut_terms(const Terms& terms, Terms& smooth) const;
  /// Leaves the sides as they are, and tells how far they must `rise`.
  [[nodiscard]] Row cut_row(const Row& row, double& rise) const;

  const Instance& original_;
  std::optional<Instance> smooth_;
  Vec<Index> first_;  ///< variable j has the stretches [first_[j], first_[j + 1])
  Vec<Index> origins_;
};

}  // namespace sep::solvers
