#pragma once

#include "search/functions.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// A plan's objective, and how far the rounding of the costs' own numbers may have moved it.
struct Valuation {
  double objective = 0;
  double doubt = 0;
};

Valuation valuation_of(const Instance& instance, const Doubles& x);
/// Whether the rounding of a bound can be more than one whole unit is worth, so that it excuses no gap.
bool has_huge_integer(const Instance& instance, const Doubles& x);

/// What the searches of one instance share: the best plan, and the best bound. Every plan is checked here.
class Standing {
 public:
  Standing(const Functions& functions, const Control& control);

  /// Keeps a point whose integers are whole, if it is the best that meets the rows. Returns whether it did.
  bool offer(Doubles x, bool is_certified = false);
  /// Holds the decisions nearest to `x`, solves for the rest, and offers that. Returns it; empty if there is none.
  Doubles complete(Doubles x) { return complete(std::move(x), control_); }
  Doubles complete(Doubles x, const Control& control);
  [[nodiscard]] bool misses_by_a_step(const Doubles& x) const;

  [[nodiscard]] const Doubles& plan() const { return best_.x; }
  /// Infinite while there is no plan.
  [[nodiscard]] double best() const { return best_.objective; }
  /// Beside a plan of this objective, a region whose bound is at least this holds nothing worth finding.
  [[nodiscard]] double cutoff_for(double objective) const;
  [[nodiscard]] double cutoff() const { return cutoff_for(best()); }
  [[nodiscard]] double allowed_gap() const;

  /// Records what no plan can beat. `doubt` is how far it may be too high, and so must not be rounded up from.
  void raise_bound(double bound, Method method, double doubt = 0);
  [[nodiscard]] double bound() const { return std::min(bound_, best()); }
  [[nodiscard]] bool is_settled() const { return bound_ == infinity || gap_to(bound_) <= allowed_gap(); }
  /// How much the rounding of the data moves the objective; see Assessment.
  [[nodiscard]] double resolution() const { return resolution_; }
  void widen_resolution(double resolution) { resolution_ = std::max(resolution_, resolution); }

  void count_nodes(std::size_t nodes) { best_.steps += nodes; }
  [[nodiscard]] std::size_t nodes() const { return best_.steps; }
  /// Tells the host how things stand, with a bound and an objective that a running search has not handed in yet.
  void report(Method method, double bound = -infinity, double objective = infinity) const;
  /// The best plan, polished, and what the bound proves of it.
  Answer finish();

 private:
  [[nodiscard]] double gap_between(double objective, double bound) const;
  [[nodiscard]] double gap_to(double bound) const { return gap_between(best(), bound); }
  void polish();
  [[nodiscard]] double rounded_up(double bound) const;

  const Functions& functions_;
  const Instance& instance_;
  const Control& control_;
  Doubles row_steps_;
  double cost_step_ = 0;    ///< in which the objective moves, if it does
  double cost_origin_ = 0;  ///< from where
  Answer best_;
  bool is_polished_ = false;
  double bound_ = -infinity;
  double resolution_ = 0;
};

}  // namespace sep::solvers
