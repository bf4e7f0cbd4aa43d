#pragma once

// How reports speak of today's plan. Each function needs an outcome that has a baseline.

#include "result/outcome.hpp"

namespace sep::runtime {

/// By how much the answer is better than today's plan; NaN if that has no finite objective.
double gain_of(const Outcome& outcome);

/// Such as "gain over today's plan: 20 (16.7%), from 120 to 100".
std::string gain_line(const Outcome& outcome);

/// Whether today's plan keeps to the constraints, and what became of the variables that it leaves out.
std::vector<std::string> baseline_remarks(const Outcome& outcome);

/// Such as "budget is 105, but must be <= 100".
std::string wording_of(const Breach& breach);

/// Up to `most` variables that move, the one that moves furthest first.
Indices largest_moves(const Outcome& outcome, std::size_t most);

}  // namespace sep::runtime
