#pragma once

#include "linalg/factor.hpp"
#include "linalg/scaling.hpp"

namespace sep::solvers {

/// The Newton system [H J'; J -D] over the variables and then the rows, with H and D diagonal.
///
/// Variables are eliminated first, which leaves a definite system that needs next to no regularisation. Only dense
/// columns wait their turn among the rows, as they would otherwise fill it.
class Kkt {
 public:
  Kkt(const Jacobian& jacobian, std::size_t variables, bool extended);

  /// `diagonal` is H and then D. An infinite entry takes its variable or row out, as happens to many `on_face`.
  bool factorise(Doubles diagonal, const Scales& scales, bool on_face = false);

  /// Solves in place. Up to `most_steps` of GMRES then take out what regularisation and rounding put in, until the
  /// residual, in the units of `scales`, is `share` of the right side or `enough`.
  void solve(Doubles& right_side, std::size_t most_steps, double share = 0, double enough = 0) const;

 private:
  [[nodiscard]] Doubles multiply(const Doubles& x) const;
  [[nodiscard]] double inner(const Doubles& a, const Doubles& b) const;
  void refine(Doubles& solution, Doubles residual, std::size_t most_steps, double goal) const;

  const CsrMatrix& rows_;
  std::size_t n_;
  bool extended_;
  std::vector<bool> waits_;  ///< for each variable
  std::unique_ptr<Factor> factor_;
  Doubles diagonal_;
  Doubles entries_;
  Doubles weights_;  ///< makes each equation's residual free of units; 0 for one that is taken out
};

}  // namespace sep::solvers
