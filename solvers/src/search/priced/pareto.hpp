#pragma once

// Dynamic programming on the core of a knapsack with multiple choices (Pisinger). It starts from the plan that is best
// at the row's price, and opens the choices in order of how near another option comes to that price. Only partial plans
// that none dominates, and whose bound is below the limit, are kept.

#include "search/priced/core.hpp"

namespace sep::solvers {

struct ParetoResult {
  std::vector<Option> plan;  ///< of the open choices; empty if none is below the limit
  double bound = -infinity;  ///< on every other plan; minus infinity if it gave up
  std::size_t work = 0;
};

/// For a core of points under one row. `cutoff_for(cost)` is the limit once a plan of that cost is known. It gives up
/// when `should_stop(work)`.
ParetoResult best_by_pareto(const Choices& choices, const Core& core, double price, double limit,
                            const std::function<double(double)>& cutoff_for,
                            const std::function<bool(std::size_t)>& should_stop);

}  // namespace sep::solvers
