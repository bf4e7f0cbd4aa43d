#pragma once

#include <array>

#include "presolve/transformation.hpp"

namespace sep::solvers {

/// An instance whose bounds are drawn in to `radius` around 0, or for a variable that is in no curve, to its cube.
/// Beside a steep function, a far bound makes the methods start where nothing has its final size. If the optimum
/// touches none of the new bounds, it is the original's.
class Boxing final : public Transformation {
 public:
  Boxing(const Instance& original, double radius);

  [[nodiscard]] bool is_identity() const { return is_identity_; }
  [[nodiscard]] const Instance& instance() const override { return boxed_; }
  [[nodiscard]] Point apply(Point point) const override {
    for (std::size_t j = 0; j < point.x.size(); ++j) point.x[j] = clip(point.x[j], boxed_.lower[j], boxed_.upper[j]);
    return point;
  }
  [[nodiscard]] Point undo(Point point) const override { return point; }

 private:
  Instance boxed_;
  bool is_identity_ = true;
};

/// For a recentred instance, from the nearest box out.
inline constexpr std::array box_radii{8.0, 512.0, 32768.0};

}  // namespace sep::solvers
