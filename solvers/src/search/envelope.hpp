#pragma once

#include <optional>
#include "search/functions.hpp"

namespace sep::solvers {

/// A stretch of a stand-in for a function: part of one of its convex arcs, or if `arc.term` is null, a line.
struct Segment {
  double from = 0;
  double to = 0;
  Arc arc;
  double slope = 0;
  double offset = 0;

  [[nodiscard]] double value(double x) const { return arc.term != nullptr ? arc.at(x).value : slope * x + offset; }
};

/// A convex stand-in for one slot, as segments that meet end to end.
using Envelope = std::vector<Segment>;

/// The convex envelope of a slot on its cells within [lower, upper], which is the best convex under-estimator there.
/// Over a break it may be less than the best if a bound is infinite. It is empty if the slot has no finite value there,
/// and nothing if no convex function lies below the slot.
///
/// For an integer variable, `whole_around` is a point near which only whole numbers count, so that chords join them;
/// otherwise it is NaN.
std::optional<Envelope> convex_envelope(const Functions& functions, std::size_t slot, double lower, double upper,
                                        double whole_around);

/// Builds convex instances in which some slots are replaced by envelopes.
class EnvelopedInstance {
 public:
  EnvelopedInstance(const Functions& functions, Indices replaced);

  /// `envelope_of(k)` is for the k-th replaced slot, and confines its variable.
  [[nodiscard]] Instance build(Doubles lower, Doubles upper,
                               const std::function<const Envelope&(std::size_t)>& envelope_of) const;
  [[nodiscard]] const Indices& replaced() const { return replaced_; }

 private:
  const Functions& functions_;
  Indices replaced_;
  Instance kept_;  ///< without the replaced slots
};

}  // namespace sep::solvers
