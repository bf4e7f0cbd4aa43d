#pragma once

#include "report/listing.hpp"

namespace sep::runtime {

/// Writes an .xlsx file with a sheet for each listing, or several if it is too large for one.
void write_workbook(std::ostream& out, const std::vector<Listing>& listings);

}  // namespace sep::runtime
