#pragma once

#include "tables/totals/survey.hpp"

namespace sep::runtime {

/// The rows that add up others, in order: totals and subtotals, below their items or above them. The less a row's
/// label says, the more its numbers must.
std::vector<std::size_t> rows_that_add_up(const Survey& survey);

/// Whether the last row is within rounding of the sum of all others, in a column that does not just count the rows.
bool last_row_adds_up(const Survey& survey);

}  // namespace sep::runtime
