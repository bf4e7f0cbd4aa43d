#pragma once

#include <functional>
#include <memory>

#include "linalg/jacobian.hpp"

namespace sep::solvers {

/// An L*D*L' factorisation, without pivoting, of a symmetric matrix whose pattern stays while its values change.
///
/// Eigen's sparse factorisations go column by column, which is several times slower on large models, and give up at a
/// vanishing pivot, which redundant rows make normal here.
class Factor {
 public:
  Factor() = default;
  Factor(const Factor&) = delete;
  Factor& operator=(const Factor&) = delete;
  virtual ~Factor() = default;

  /// `below` has a value for each entry of the pattern. `floors` has the sign that each pivot must have, and the size
  /// below which it is only noise; such a pivot is replaced by a large one, which in effect drops its equation.
  /// Fails if a pivot is not finite.
  virtual bool compute(const Doubles& diagonal, const Doubles& below, const Doubles& floors) = 0;
  virtual void solve(Doubles& right_side) const = 0;

  /// Sees one column of L, numbered as in the matrix: its pivot, and its entries below that which are not 0.
  using ColumnVisitor =
      std::function<void(Index column, double pivot, std::span<const Index> rows, std::span<const double> values)>;
  /// In the order of elimination.
  virtual void visit_columns(const ColumnVisitor& visit) const = 0;
};

/// Line i of `pattern` lists the entries left of the diagonal in row `first_row + i`. `order` is the order of
/// elimination. `extended` works in long double.
std::unique_ptr<Factor> sparse_factor(const CsrMatrix& pattern, std::size_t first_row, const Vec<Index>& order,
                                      bool extended);
/// For a matrix that is definite, so that any order will do.
std::unique_ptr<Factor> definite_factor(const CsrMatrix& pattern);

/// The floors for a positive semidefinite matrix with this diagonal.
Doubles noise_floors(const Doubles& diagonal);

}  // namespace sep::solvers
