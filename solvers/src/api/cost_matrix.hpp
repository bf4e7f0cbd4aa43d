#pragma once

#include "solvers/answer.hpp"
#include "solvers/squares.hpp"

namespace sep::solvers {

/// The matrix of a Problem, as squares.
struct CostMatrix {
  /// Throws std::invalid_argument unless the form is convex.
  explicit CostMatrix(const QuadraticForm& form);

  /// With a variable and a row for each square, after its own.
  [[nodiscard]] Instance added_to(Instance instance) const;
  /// Takes those out of an answer.
  static void trim(Answer& answer, const Instance& original);

  FormMatrix matrix;
  Squares squares;
};

}  // namespace sep::solvers
