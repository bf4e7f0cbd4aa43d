#pragma once

// What is said of a split model as a whole. All ranks make these calls together.

#include "result/outcome.hpp"

namespace sep::runtime {

PartsSummary summary_of_parts(const Outcome& outcome, solvers::Ranks& ranks);

/// As explain_verdict. Only the rank that knows most has something to say.
std::optional<Diagnostic> explain_split_verdict(const Outcome& outcome, const solvers::Options& options,
                                                solvers::Ranks& ranks);

/// Notes on how the model was shared out, or on what was left out of it.
std::vector<Diagnostic> remarks_on_parts(const Outcome& outcome);

}  // namespace sep::runtime
