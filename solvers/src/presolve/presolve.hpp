#pragma once

#include <array>

#include "presolve/kink_splitting.hpp"
#include "presolve/row_reduction.hpp"

namespace sep::solvers {

/// The transformations that every convex instance goes through, in order. What comes out has no pieces.
class Presolve final : public Transformation {
 public:
  explicit Presolve(const Instance& original) : kinks_(original), rows_(kinks_.instance()) {}
  Presolve(const Presolve&) = delete;
  Presolve& operator=(const Presolve&) = delete;

  [[nodiscard]] const Instance& instance() const override { return stages_.back()->instance(); }
  [[nodiscard]] Point apply(Point point) const override {
    for (const Transformation* stage : stages_) point = stage->apply(std::move(point));
    return point;
  }
  [[nodiscard]] Point undo(Point point) const override {
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) point = (*stage)->undo(std::move(point));
    return point;
  }
  [[nodiscard]] Doubles undo_ray(Doubles ray) const override {
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) ray = (*stage)->undo_ray(std::move(ray));
    return ray;
  }

 private:
  KinkSplitting kinks_;
  RowReduction rows_;
  std::array<const Transformation*, 2> stages_{&kinks_, &rows_};
};

}  // namespace sep::solvers
