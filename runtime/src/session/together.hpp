#pragma once

#include <functional>

#include "solvers/ranks.hpp"
#include "support/failure.hpp"

namespace sep::runtime {

/// Runs `action` on all ranks. If it fails on any, each throws the Failures of the first on which it did.
void together(solvers::Ranks& ranks, const std::function<void()>& action);

/// Those of every rank, each message once.
std::vector<Diagnostic> diagnostics_of_all(solvers::Ranks& ranks, const std::vector<Diagnostic>& own);

}  // namespace sep::runtime
