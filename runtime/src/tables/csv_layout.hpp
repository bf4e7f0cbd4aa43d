#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sep::runtime {

/// How a delimited file is laid out.
struct CsvLayout {
  char separator = ',';  ///< a line feed if the file has only one column
  std::vector<std::string> headers;
  std::string_view body;  ///< everything below the header
};

/// Finds the separator and the header row, past any title lines. `headers` is empty if the file is blank.
CsvLayout detect_layout(std::string_view text);

}  // namespace sep::runtime
