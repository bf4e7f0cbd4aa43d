#pragma once

#include "search/envelope.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// Narrower bounds on one variable.
struct Limit {
  Index variable = 0;
  double lower = 0;
  double upper = 0;
};

/// A part of the feasible set: the instance, with at most one Limit on each variable.
using Region = std::vector<Limit>;

/// Convex problems whose optimum no point of a region can beat, and ways to split a region where they fall short.
class Relaxation {
 public:
  /// `centre` is where the integer variables are expected to end up.
  Relaxation(const Instance& instance, const CostLookup& costs, Doubles centre);

  [[nodiscard]] Instance of(const Region& region);
  /// The two halves of the region last relaxed, which both exclude the flaw at `x`; the more promising comes first.
  /// Empty if `x` has no flaw.
  [[nodiscard]] std::vector<Region> split(const Region& region, const Doubles& x) const;
  /// The same at the first integer variable that the region leaves open and the ray does not move.
  [[nodiscard]] std::vector<Region> split_whole(const Region& region, const Doubles& x, const Doubles& ray) const;

  /// Whether the region last relaxed fixes every variable.
  [[nodiscard]] bool is_one_point() const { return lower_ == upper_; }

 private:
  [[nodiscard]] std::vector<Region> halves_at(const Region& region, Index j, double x) const;
  [[nodiscard]] Envelope envelope_for(Index j, double lower, double upper) const;
  [[nodiscard]] const Envelope& envelope_of(std::size_t k) const;
  [[nodiscard]] Index worst_variable(const Doubles& x) const;
  [[nodiscard]] double cut_point(Index j, double x) const;
  [[nodiscard]] Region narrowed(Region region, Index j, double lower, double upper) const;

  const Instance& instance_;
  const CostLookup& costs_;
  Doubles centre_;
  std::vector<bool> is_integer_;
  EnvelopedInstance enveloped_;
  std::vector<Envelope> roots_;
  Vec<Index> next_symmetric_, previous_symmetric_;

  // Of the region last relaxed.
  Doubles lower_, upper_;
  std::vector<std::pair<Limit, Envelope>> narrowed_;  ///< for each replaced variable, its last narrowed envelope
};

}  // namespace sep::solvers
