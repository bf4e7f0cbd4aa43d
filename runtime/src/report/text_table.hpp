#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "sep/runtime/result.hpp"

namespace sep::runtime {

/// Columns of text for a terminal. Every cell is made printable.
class TextTable {
 public:
  /// `alignment` has an `l` or an `r` for each column.
  TextTable(std::vector<std::string> header, std::string_view alignment) : alignment_(alignment) {
    add(std::move(header));
  }

  void add(std::vector<std::string> cells);
  /// Columns that are empty below the header are left out.
  void write(std::ostream& out, const Style& style) const;

 private:
  std::string_view alignment_;
  std::vector<std::vector<std::string>> rows_;
};

/// `text` in a terminal style such as "1;32", if colours are on.
std::string styled(std::string_view text, std::string_view code, const Style& style);

}  // namespace sep::runtime
