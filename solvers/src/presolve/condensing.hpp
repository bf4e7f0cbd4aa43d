#pragma once

#include "linalg/jacobian.hpp"
#include "presolve/transformation.hpp"

namespace sep::solvers {

/// A quadratic instance with the matrix of its `coupling` in the place of the squares. The diagonal goes into the
/// costs. The rest is `cross()`, which only the interior-point method can take, so `instance()` is not to be solved
/// without it.
class Condensing final : public Transformation {
 public:
  [[nodiscard]] static bool applies_to(const Instance& instance);
  explicit Condensing(const Instance& original);

  [[nodiscard]] const Instance& instance() const override { return condensed_; }
  /// The entries left of the diagonal of the Hessian.
  [[nodiscard]] const CsrMatrix& cross() const { return cross_; }
  [[nodiscard]] Point apply(Point point) const override;
  [[nodiscard]] Point undo(Point point) const override;

 private:
  void condense_costs();
  void renumber_matrix();

  const Instance& original_;
  const Coupling& coupling_;
  Indices variables_, rows_;  ///< that are kept
  Indices number_;            ///< of each original variable
  Doubles weight_, centre_;   ///< of each original variable's cost
  Instance condensed_;
  CsrMatrix cross_;
};

}  // namespace sep::solvers
