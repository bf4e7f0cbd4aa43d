#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// A change of an instance that keeps its optimum, with the way there and back.
class Transformation {
 public:
  virtual ~Transformation() = default;

  [[nodiscard]] virtual const Instance& instance() const = 0;
  /// A point of the original, as one of `instance()`. Its x or its prices may be empty, here and in `undo`.
  [[nodiscard]] virtual Point apply(Point point) const = 0;
  [[nodiscard]] virtual Point undo(Point point) const = 0;
  /// A direction of `instance()`, as one of the original.
  [[nodiscard]] virtual Doubles undo_ray(Doubles ray) const { return ray; }
};

}  // namespace sep::solvers
