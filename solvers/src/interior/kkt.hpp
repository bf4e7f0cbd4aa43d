#pragma once

#include "algebra/factor.hpp"
#include "interior/scales.hpp"

namespace sep::solvers {

/// The Newton system [H J'; J -D] over the variables and then the rows, with H and D diagonal. Factorising this
/// whole, rather than J*J'/H, keeps dense columns and dense rows cheap.
class Kkt {
 public:
  Kkt(const Jacobian& jacobian, std::size_t variables, bool extended)
      : rows_(jacobian.rows()), n_(variables), factor_(sparse_factor(rows_, variables, extended)) {}

  /// `diagonal` is H and then D. An infinite entry takes its variable or row out. The regularisation is relative to
  /// `scales`, and is raised as far as the factorisation needs.
  bool factorise(Doubles diagonal, const Scales& scales, double regularisation);

  /// Solves in place. Refinement removes the regularisation's bias while the error is above `tolerance` and falling.
  void solve(Doubles& right_side, double tolerance, int most_refinements) const;

 private:
  void find_residual(const Doubles& right_side, const Doubles& solution, Doubles& residual) const;
  [[nodiscard]] double norm(const Doubles& residual) const;

  const SparseLines& rows_;
  std::size_t n_;
  std::unique_ptr<Factor> factor_;
  Doubles diagonal_;
  Doubles entries_;
  Doubles weights_;  ///< makes each equation's residual free of units
};

}  // namespace sep::solvers
