#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// The term weight_j/2 * (x_j - centre_j)^2, which makes any convex cost strictly convex.
struct ProximalTerm {
  Doubles centre;
  Doubles weight;
};

/// x(t) of Theorem 2.2 for an instance without pieces: each variable minimises its cost less what the rows pay it.
class LagrangianMinimiser {
 public:
  LagrangianMinimiser(const Instance& instance, unsigned threads, const ProximalTerm* proximal = nullptr)
      : instance_(instance), threads_(threads), proximal_(proximal) {}

  /// `aty` is what the linear rows pay each variable; curved rows are paid by `prices`. `x` starts as a guess.
  void minimise(View aty, std::span<const double> prices, Doubles& x, Doubles& inverse_hessian) const;

  /// Whether `minimise_batch` can stand in for `minimise`, from any thread, if the rows are linear.
  [[nodiscard]] bool works_by_batch() const;
  /// The arrays hold just the `count` variables from `first` on.
  void minimise_batch(std::size_t first, std::size_t count, const double* aty, double* x,
                      double* inverse_hessian) const;

 private:
  void minimise_term(const Term& term, View aty, double* x, double* inverse_hessian) const;
  void lagrangian(std::span<const double> prices, const double* x, const Jets& out) const;

  const Instance& instance_;
  unsigned threads_;
  const ProximalTerm* proximal_;
};

}  // namespace sep::solvers
