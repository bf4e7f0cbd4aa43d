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
  Relaxation(const Functions& functions, Doubles centre);

  /// Nothing if some function has no envelope there. `split_endless` then helps.
  [[nodiscard]] std::optional<Instance> of(const Region& region);
  /// For a relaxation that could not be solved, as the envelope of a jump can be too steep.
  [[nodiscard]] std::vector<Region> split_at_jump(const Region& region, const Doubles& x) const;

  /// From now on every region lies within the values that a plan below `cutoff` can have, as far as linear programs
  /// over the relaxation tell. Returns whether that narrowed much.
  bool narrow_all(double cutoff, const Control& control);

  // The rest speak of the region last relaxed.

  /// `x` moved off the jumps that the region only comes near to.
  [[nodiscard]] Doubles inside(Doubles x) const;
  /// Two halves that both exclude the flaw at the point; the more promising comes first. Empty if it has no flaw.
  [[nodiscard]] std::vector<Region> split(const Region& region, const Answer& relaxed) const;
  /// The same at a break of a variable that has no end, and that the ray moves, if one is given.
  [[nodiscard]] std::vector<Region> split_endless(const Region& region, std::span<const double> ray) const;
  /// The same at the first integer variable that the region leaves open and the ray does not move.
  [[nodiscard]] std::vector<Region> split_whole(const Region& region, const Doubles& x, const Doubles& ray) const;

  /// Takes out of its halves the values at which a variable's reduced cost alone adds more than `room` to the bound.
  void reduce(std::span<Region> halves, const Instance& relaxation, const Answer& relaxed, double room) const;
  /// The instance within the region.
  [[nodiscard]] Instance confined() const;
  /// Whether the region fixes every variable.
  [[nodiscard]] bool is_one_point() const { return lower_ == upper_; }

 private:
  [[nodiscard]] std::vector<Region> halves_at(const Region& region, Index j, double x) const;
  [[nodiscard]] std::optional<Envelope> envelope_for(Index slot, double lower, double upper) const;
  [[nodiscard]] const std::optional<Envelope>& envelope_of(std::size_t k) const;
  [[nodiscard]] Doubles row_weights(const Answer& relaxed) const;
  [[nodiscard]] double fraction_of(Index j, double x) const;
  [[nodiscard]] Index worst_variable(const Answer& relaxed) const;
  [[nodiscard]] const Break* nearest_break(Index j, double x) const;
  [[nodiscard]] double cut_point(Index j, double x) const;
  [[nodiscard]] Region narrowed(Region region, Index j, double lower, double upper) const;

  const Functions& functions_;
  const Instance& instance_;
  Doubles centre_;
  Doubles least_, most_;  ///< the bounds of every region
  EnvelopedInstance enveloped_;
  std::vector<std::optional<Envelope>> roots_;
  Vec<Index> next_symmetric_, previous_symmetric_;
  // Of the region last relaxed.
  Doubles lower_, upper_;
  std::vector<std::pair<Limit, std::optional<Envelope>>> narrowed_;  ///< each replaced slot's last narrowed envelope
};

}  // namespace sep::solvers
