#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tables/heading.hpp"

namespace sep::runtime {

/// How a delimited file is laid out.
struct CsvLayout {
  char separator = ',';  ///< a line feed if the file has only one column
  HeadingLines heading;
  std::vector<std::string> headers;
  std::string_view body;  ///< the rows below the header, without footnotes
};

/// Finds the separator and the header row, past any title lines. `headers` is empty if the file is blank.
CsvLayout detect_layout(std::string_view text, std::size_t heading_lines);

}  // namespace sep::runtime
