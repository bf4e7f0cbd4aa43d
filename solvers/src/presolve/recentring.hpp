#pragma once

#include "presolve/transformation.hpp"

namespace sep::solvers {

/// An instance without pieces in the variables z = (x - origin)/width, each measured from where its steepest function
/// bends. The methods start near z = 0 and take steps near 1, so exp(2026 - x) is then as easy as exp(-z).
class Recentring final : public Transformation {
 public:
  explicit Recentring(const Instance& original);
  /// The same widths around another point.
  Recentring(const Instance& original, std::span<const double> origins);

  /// Whether no variable changed.
  [[nodiscard]] bool is_identity() const { return origin_.is(0) && width_.is(1); }
  [[nodiscard]] const Instance& instance() const override { return centred_; }
  [[nodiscard]] Point apply(Point point) const override;
  /// A variable on a bound stays exactly on it. The prices need no change.
  [[nodiscard]] Point undo(Point point) const override;
  [[nodiscard]] Doubles undo_ray(Doubles ray) const override;

 private:
  [[nodiscard]] Terms centred(const Terms& terms) const;
  [[nodiscard]] Row centred(const Row& row) const;

  const Instance& original_;
  Column origin_;
  Column width_;  ///< a power of 2, so that scaling adds no rounding
  Instance centred_;
};

/// For each variable, the bend of its steepest function, moved within its bounds.
std::vector<Bend> bends_of(const Instance& instance);

}  // namespace sep::solvers
