#pragma once

// Dinkelbach's method (Management Science 13, 1967). If n - c*d has a bound of 0 over all feasible points, and d is not
// negative, then no ratio n/d is below c. If not, its best point has a smaller ratio, which is the next c.

#include "rewrite/trial.hpp"

namespace sep::runtime {

/// numerator - level*denominator
Separable at_level(const Ratio& ratio, double level);

/// For a model whose objective is a ratio. The answer's objective and bound are those of the ratio.
Trial minimise_ratio(const Peeled& peeled, const Ratio& ratio, Solver& solver);

}  // namespace sep::runtime
