#pragma once

// A convex quadratic with cross terms is a sum of squares of linear expressions, and so separable in those.

#include <optional>

#include "solvers/instance.hpp"

namespace sep::solvers {

/// The sum of value*x[first]*x[second] over its entries, which may repeat.
struct QuadraticForm {
  Vec<Index> first, second;
  Doubles value;

  void add(Index i, Index j, double coefficient) {
    first.push_back(i);
    second.push_back(j);
    value.push_back(coefficient);
  }
};

/// The M of x'Mx, over the `variables` that it has.
struct FormMatrix {
  explicit FormMatrix(const QuadraticForm& form);

  Indices variables;  ///< rising
  Doubles diagonal;
  std::shared_ptr<const CsrMatrix> below;  ///< the entries left of the diagonal
};

/// sign*x'Mx as the sum of weight*line(x)^2, from M = L*D*L'. Lines number the variables as the matrix does. Each
/// starts with a variable that no later one has, with coefficient 1.
struct Squares {
  std::vector<Row> lines;
  Doubles weights;
};
/// Nothing unless sign*M is positive semidefinite to within rounding. Sparsity is kept, and M may be singular.
std::optional<Squares> squares_of(const FormMatrix& matrix, double sign);

struct Eigenpair {
  double value = 0;
  Doubles vector;  ///< of length 1
};
/// For a sign*M that is not positive semidefinite.
Eigenpair least_eigenpair(const FormMatrix& matrix, double sign);

}  // namespace sep::solvers
