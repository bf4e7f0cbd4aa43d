#pragma once

// A mixed-integer linear relaxation of an instance. A convex function lies above its tangents, and a concave one above
// its chord. A variable that has breaks or concave arcs picks one of its cells by a binary, and has a copy in each
// (Balas). A tangent that only counts when a binary is 1 has its constant multiplied by that binary, which is the
// perspective cut of Frangioni and Gentile.

#include "search/functions.hpp"
#include "search/highs/milp.hpp"

namespace sep::solvers {

class LinearModel {
 public:
  /// `centre` is a point of the relaxation, or empty.
  LinearModel(const Functions& functions, const ImpliedBounds& bounds, const Doubles& centre);

  /// False if a cell has no end, so that no binary can switch it off.
  [[nodiscard]] bool exists() const { return exists_; }
  /// Whether the relaxation is the instance.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  /// Its first variables are the instance's. `plan` may be empty.
  [[nodiscard]] Milp build(double cost_unit, const Doubles& plan);
  /// The instance's variables at a point of the last program built, each within the cell that it picks.
  [[nodiscard]] Doubles point_of(const Doubles& solution) const;
  /// Makes the relaxation exact at a point of the last program built. Returns whether that changed it.
  bool refine_at_solution(const Doubles& solution, bool cut_cells);
  /// Adds the tangents at a point of the instance.
  bool refine_at(const Doubles& x);

 private:
  class Builder;

  struct Stretch {
    Cell cell;
    std::vector<double> touches{};  ///< where tangents are taken
    Index pick = no_index;          ///< in the last program: the binary that switches it on, if any
    Index copy = no_index;          ///< and the variable that moves in it
  };

  void find_switches();
  void start_stretches(Index j, const Doubles& centre);
  [[nodiscard]] bool has_arc(Index j, const Cell& cell, bool concave) const;
  bool touch(Index j, Stretch& stretch, double x) const;

  const Functions& functions_;
  const ImpliedBounds& bounds_;
  Vec<Index> switch_of_;  ///< the binary that a variable is 0 without
  std::vector<std::vector<Stretch>> stretches_;
  bool exists_ = true;
  bool is_exact_ = true;
};

}  // namespace sep::solvers
