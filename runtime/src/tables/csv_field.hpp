#pragma once

#include "tables/csv_file.hpp"

namespace sep::runtime {

/// One column of a delimited file. `decimal` is the model's `decimal` option, or 0 to tell it from the cells.
FieldPtr csv_field(std::shared_ptr<const CsvFile> file, std::size_t column, char decimal);

}  // namespace sep::runtime
