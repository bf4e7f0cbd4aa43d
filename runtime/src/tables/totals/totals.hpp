#pragma once

// A spreadsheet's line of totals, units or years would silently become one more item.

#include "tables/readers.hpp"

namespace sep::runtime {

/// Leaves out the rows that the request says to, and warns of others that look like no item.
Table without_totals(RawTable raw, const TableRequest& request);

}  // namespace sep::runtime
