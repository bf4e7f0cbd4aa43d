#pragma once

#include <optional>

#include "linalg/normal_equations.hpp"
#include "linalg/scaling.hpp"
#include "problem/start.hpp"

namespace sep::solvers {

/// The Newton system [H J'; J -D] over the variables and then the rows, with D diagonal, and H too but for
/// any cross terms.
///
/// Variables are eliminated first, which leaves a definite system that needs next to no regularisation. Only dense
/// columns and those with cross terms wait their turn among the rows, as they would otherwise fill it.
class Kkt {
 public:
  /// `cross` has the entries of H left of its diagonal, or no lines.
  Kkt(const Jacobian& jacobian, const CsrMatrix& cross, std::size_t variables, bool extended);

  /// Adds what the cross terms contribute at `x`.
  void add_cross_terms(const Instance& instance, const double* x, Slopes& slopes) const;

  /// `diagonal` is H and then D. An infinite entry takes its variable or row out, as happens to many `on_face`.
  bool factorise(Doubles diagonal, const Scales& scales, bool on_face = false);

  /// Solves in place. Up to `most_steps` of GMRES then take out what regularisation and rounding put in, until the
  /// residual, in the units of `scales`, is `share` of the right side or `enough`.
  void solve(Doubles& right_side, std::size_t most_steps, double share = 0, double enough = 0) const;

 private:
  void solve_factored(Doubles& right_side) const { normal_ ? normal_->solve(right_side) : factor_->solve(right_side); }
  [[nodiscard]] Doubles multiply(const Doubles& x) const;
  [[nodiscard]] double inner(const Doubles& a, const Doubles& b) const;
  void refine(Doubles& solution, Doubles residual, std::size_t most_steps, double goal) const;

  const CsrMatrix& rows_;
  const CsrMatrix& cross_;
  std::size_t n_;
  bool extended_;
  std::vector<bool> waits_;  ///< for each variable
  std::vector<bool> is_crossed_;
  std::optional<NormalEquations> normal_;
  std::unique_ptr<Factor> factor_;  ///< if there are none
  Doubles diagonal_;
  Doubles entries_;  ///< of the cross terms, and then of the rows
  Doubles weights_;  ///< makes each equation's residual free of units; 0 for one that is taken out
};

}  // namespace sep::solvers
