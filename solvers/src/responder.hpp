#pragma once

#include "instance.hpp"

namespace sep::solvers {

/// The pull weight_j/2 * (x_j - centre_j)^2, which makes any convex cost strictly convex.
struct Anchor {
  Doubles centre;
  Doubles weight;
};

/// x(t) of Theorem 2.2 for an instance without pieces: each variable minimises its cost less what the rows pay it.
class Responder {
 public:
  Responder(const Instance& instance, unsigned threads, const Anchor* anchor = nullptr)
      : instance_(instance), threads_(threads), anchor_(anchor) {}

  /// `pull` is what the linear rows pay each variable; curved rows are paid by `prices`. `x` starts as a guess.
  void respond(View pull, std::span<const double> prices, Doubles& x, Doubles& give) const;

  /// Whether `respond_batch` can stand in for `respond`, from any thread, if the rows are linear.
  [[nodiscard]] bool works_by_batch() const;
  /// The arrays hold just the `count` variables from `first` on.
  void respond_batch(std::size_t first, std::size_t count, const double* pull, double* x, double* give) const;

 private:
  void respond_term(const Term& term, View pull, double* x, double* give) const;
  void lagrangian(std::span<const double> prices, const double* x, const Jets& out) const;

  const Instance& instance_;
  unsigned threads_;
  const Anchor* anchor_;
};

/// A point strictly inside the bounds, of the size that the rows suggest, where the costs are finite.
Doubles starting_point(const Instance& instance);

/// Draws each variable back towards the point of its bounds nearest 0 until no function of it has changed by many
/// powers of e on the way, as an exponential would in the wrong units.
void tame(const Instance& instance, Doubles& x);

/// The slope and curvature of each variable's cost.
struct Slopes {
  Doubles slope, curvature;
  double cost_size = 0;
};

Slopes slopes_at(const Instance& instance, const double* x);

}  // namespace sep::solvers
