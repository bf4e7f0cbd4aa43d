#pragma once

// Branch and bound on the prices of a few shared rows. At the best prices all but about as many choices as there are
// rows are settled (Shapley and Folkman), so settling the rest either way gives a good plan at once. An option whose
// reduced cost exceeds the gap is in no better plan, and a node holds only the options that are left. The search first
// aspires to a plan just above the bound, which leaves a tiny core, and lowers its sights until one is found.

#include "search/priced/choices.hpp"
#include "search/standing.hpp"

namespace sep::solvers {

/// Goes on until the standing is settled, or about `work` options have been priced.
void search_by_prices(const Choices& choices, std::size_t work, Standing& standing, const Control& control);

}  // namespace sep::solvers
