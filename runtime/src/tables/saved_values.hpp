#pragma once

#include "tables/readers.hpp"

namespace sep::runtime {

/// Reads a result that was written as JSON, CSV or a workbook, and gives `take` each name with its value. Any table
/// with the columns `variable` and `value` will do.
void read_saved_values(Bytes bytes, const TableRequest& request,
                       const std::function<void(std::string_view name, double value)>& take);

}  // namespace sep::runtime
