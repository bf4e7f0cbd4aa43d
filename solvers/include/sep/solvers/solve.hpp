#pragma once

#include <span>

#include "sep/solvers/options.hpp"
#include "sep/solvers/problem.hpp"
#include "sep/solvers/solution.hpp"

namespace sep::solvers {

/// Picks the cheapest method that applies, falls back by itself, and certifies the answer.
/// `start_prices`, one for each row, are a warm start such as an earlier Solution's prices.
[[nodiscard]] Solution solve(const Problem& problem, const Options& options = {},
                             std::span<const double> start_prices = {});

}  // namespace sep::solvers
