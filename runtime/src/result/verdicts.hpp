#pragma once

#include "sep/solvers/options.hpp"

#include "result/outcome.hpp"

namespace sep::runtime {

/// Why the model is infeasible or unbounded, or why the solve stopped, in the model's own names and numbers.
Diagnostic explain_verdict(const Outcome& outcome, const solvers::Options& options);

/// Notes on an optimum that is not unique, and on prices that are not unique or do not exist.
std::vector<Diagnostic> remarks_on_optimum(const Outcome& outcome, solvers::Options options);

/// A row as messages call it.
std::string row_name(const Model& model, std::size_t row);

/// For a search that has an `unsearched_share`.
Diagnostic note_on_open_sides(const Outcome& outcome);

}  // namespace sep::runtime
