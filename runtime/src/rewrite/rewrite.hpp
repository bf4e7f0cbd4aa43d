#pragma once

#include "rewrite/restore.hpp"

namespace sep::runtime {

/// A model that was separable in disguise.
struct Rewritten {
  std::shared_ptr<const Peeled> peeled;
  Lowered lowered;  ///< for a ratio, at some level
};

/// Tries each tactic, and prefers one that leads to a convex model. Throws the first Failure if none works.
Rewritten rewrite(const std::shared_ptr<const Model>& written);
/// For a model without composites that recognition has refused. Nothing if the rules do not help.
std::optional<Rewritten> rewrite_refused(const std::shared_ptr<const Model>& written);

struct RestoredTrial {
  Trial trial;
  Restored restored;
};
RestoredTrial solve_rewritten(const Rewritten& rewritten, const solvers::Options& options,
                              std::span<const double> warm_prices);

}  // namespace sep::runtime
