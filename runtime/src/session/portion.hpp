#pragma once

// From one rank's part of a model to the split instance that the solvers take, and back. Every rank has evaluated the
// common variables and rows, but only the first gives the solvers those variables.

#include "result/outcome.hpp"

namespace sep::runtime {

/// Throws Failure unless the part is separable and convex as it is written.
std::shared_ptr<const Recognized> recognize_part(const Model& model, std::size_t rank);

/// On all ranks together: sets the outcome's answer and the values of its shared rows. Throws Failure for a row that
/// no method can take.
void solve_portion(Outcome& outcome, const solvers::Options& options, solvers::Ranks& ranks);

}  // namespace sep::runtime
