#pragma once

// Where a table's heading is among its first rows, in a delimited file and in a sheet alike.

#include <span>
#include <string>
#include <vector>

namespace sep::runtime {

/// How many rows are looked at.
inline constexpr std::size_t rows_sampled = 60;

/// A row that is not blank.
struct RowShape {
  std::size_t width = 0;
  std::size_t filled = 0;
  std::size_t numbers = 0;
  std::size_t years = 0;  ///< of the numbers
  bool starts_blank = false;
  bool after_gap = false;
  bool is_comment = false;
};

bool is_year(double number);

/// The rows [first, end) of the heading, which has this many `lines` if the rows suffice. Those above are titles.
std::pair<std::size_t, std::size_t> find_heading(std::span<const RowShape> rows, std::size_t lines);

/// The cells of each line of a heading.
using HeadingLines = std::vector<std::vector<std::string>>;

/// Each column's name: its cells, joined by spaces.
std::vector<std::string> joined_headers(const HeadingLines& lines);

/// Whether the only cell of a row below the table reads like "Source: ..." or "* estimated".
bool is_footnote(std::string_view text);

}  // namespace sep::runtime
