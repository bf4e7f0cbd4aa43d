#include "tables/heading.hpp"

#include <algorithm>
#include <cmath>

namespace sep::runtime {
namespace {

/// Whether `row` names its columns by years, and `above` is a title rather than the header of a row of data.
bool heads_years(const RowShape& row, const RowShape& above) {
  return row.years == row.numbers && row.filled > above.filled + (row.after_gap ? 0 : 1);
}

/// The header is the fullest row of words above the first full row with numbers. In a table without numbers, or with
/// numbers for headers, it is the first row that is mostly filled.
std::size_t header_row(std::span<const RowShape> rows) {
  const std::size_t fullest = std::ranges::max_element(rows, {}, &RowShape::filled)->filled;
  const auto is_wide = [&](const RowShape& row) {
    return 2 * row.filled > fullest || (row.filled > 0 && 2 * row.filled == fullest && row.starts_blank);
  };
  std::size_t best = rows.size();
  const std::size_t width = rows.back().width;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const RowShape& row = rows[i];
    if (row.numbers > 0) {
      const bool is_header = best < i && i + 1 < rows.size() && row.filled == fullest && heads_years(row, rows[best]);
      if (is_header && (row.after_gap || !rows[best].starts_blank)) return i;
      const bool is_data = best < i && row.filled + 1 >= rows[best].filled && (row.filled == fullest || best + 1 == i);
      if (is_data && row.width >= rows[best].width && (row.filled > 2 || 2 * row.filled >= fullest)) return best;
      if (row.filled == fullest && fullest > 2) break;
    } else if (is_wide(row) || row.filled > 1) {
      const bool fits_better = best < i && (fullest == 1 || (row.width == width && rows[best].width != width));
      const bool replaces = best == rows.size() || row.filled > rows[best].filled || fits_better;
      if (replaces || (row.filled == rows[best].filled && (row.after_gap || rows[best].is_comment))) best = i;
    }
  }
  return static_cast<std::size_t>(std::ranges::find_if(rows, is_wide) - rows.begin());
}

}  // namespace

bool is_year(double number) { return number >= 1800 && number <= 2200 && number == std::floor(number); }

std::pair<std::size_t, std::size_t> find_heading(std::span<const RowShape> rows, std::size_t lines) {
  std::size_t first = header_row(rows);
  std::size_t end = first + 1;
  // The other lines are those below that hold no data, and then those just above.
  while (end - first < lines && end < rows.size() && rows[end].numbers == rows[end].years) ++end;
  while (end - first < lines && first > 0 && !rows[first].after_gap &&
         (rows[first - 1].filled > 1 || rows[first - 1].starts_blank))
    --first;
  return {first, std::min(first + lines, rows.size())};
}

std::vector<std::string> joined_headers(const HeadingLines& lines) {
  std::vector<std::string> headers;
  for (const std::vector<std::string>& line : lines) headers.resize(std::max(headers.size(), line.size()));
  // A cell that is merged over several columns is stored in the first of them.
  std::vector<std::string_view> above(lines.size());
  for (std::size_t c = 0; c < headers.size(); ++c) {
    const auto cell = [&](std::size_t k) { return c < lines[k].size() ? std::string_view(lines[k][c]) : ""; };
    bool is_continued = !cell(lines.size() - 1).empty();
    for (std::size_t k = 0; k < lines.size(); ++k) {
      is_continued = is_continued && cell(k).empty();
      if (!is_continued) above[k] = cell(k);
      if (!above[k].empty()) headers[c].append(headers[c].empty() ? "" : " ").append(above[k]);
    }
  }
  return headers;
}

bool is_footnote(std::string_view text) {
  return text.find(": ") != std::string_view::npos || text.starts_with('*') || text.starts_with("©");
}

}  // namespace sep::runtime
