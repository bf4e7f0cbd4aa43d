#pragma once

#include "tables/workbook/sheet.hpp"

namespace sep::runtime {

/// The cells of one column that lie below a sheet's heading.
struct SheetColumn {
  std::shared_ptr<const Sheet> sheet;
  std::size_t column = 0;
  std::size_t first_row = 0;
  std::size_t rows = 0;
  std::string header;
  char decimal = 0;  ///< for numbers that are stored as text
};

FieldPtr sheet_field(SheetColumn column);

}  // namespace sep::runtime
