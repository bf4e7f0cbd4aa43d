#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// A stretch of a stand-in for a cost: part of one of its convex arcs, or if `arc.term` is null, a line.
struct Segment {
  double from = 0;
  double to = 0;
  Arc arc;
  double slope = 0;
  double offset = 0;

  [[nodiscard]] double value(double x) const { return arc.term != nullptr ? arc.at(x).value : slope * x + offset; }
};

/// A convex stand-in for one variable's cost, as segments that meet end to end.
using Envelope = std::vector<Segment>;

/// The convex envelope of a cost on [lower, upper], which is the best convex under-estimator there.
///
/// For an integer variable, `whole_around` is a point near which only whole numbers count, so that chords join them;
/// otherwise it is NaN.
Envelope convex_envelope(const CostLookup& costs, std::size_t j, double lower, double upper, double whole_around);

/// Builds instances in which some variables' costs are replaced by envelopes.
class EnvelopedInstance {
 public:
  EnvelopedInstance(const Instance& original, const std::vector<bool>& replaced);

  /// `envelope_of(k)` is for the k-th replaced variable.
  [[nodiscard]] Instance build(Doubles lower, Doubles upper,
                               const std::function<const Envelope&(std::size_t)>& envelope_of) const;
  [[nodiscard]] const Indices& replaced() const { return replaced_; }

 private:
  const Instance& original_;
  Indices replaced_;
  Terms kept_;
};

}  // namespace sep::solvers
