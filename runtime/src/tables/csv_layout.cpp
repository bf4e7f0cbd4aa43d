#include "tables/csv_layout.hpp"

#include <map>

#include "tables/cell_number.hpp"
#include "tables/csv_cursor.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t rows_sampled = 60;

struct SampledRow {
  std::vector<RawCell> cells;
  const char* end = nullptr;
  std::size_t filled = 0;
  std::size_t numbers = 0;
  bool after_gap = false;
};

bool is_number_cell(const RawCell& cell) {
  std::string buffer;
  const Readings readings = read_cell(cell.content(buffer));
  return !std::isnan(readings.with_point) || !std::isnan(readings.with_comma);
}

std::vector<SampledRow> sample_rows(std::string_view text, char separator) {
  std::vector<SampledRow> rows;
  CsvCursor cursor(text, separator);
  for (SampledRow row; rows.size() < rows_sampled;) {
    const char* start = cursor.position();
    if (!cursor.row(row.cells)) break;
    row.end = cursor.position();
    row.after_gap = row.cells[0].text.data() != start;
    row.filled = row.cells.size() - static_cast<std::size_t>(std::ranges::count_if(row.cells, &RawCell::is_blank));
    row.numbers = static_cast<std::size_t>(std::ranges::count_if(row.cells, is_number_cell));
    rows.push_back(row);
  }
  return rows;
}

/// How many rows agree on one width above 1.
std::size_t agreement(const std::vector<SampledRow>& rows) {
  std::map<std::size_t, std::size_t> widths;
  std::size_t most = 0;
  for (const SampledRow& row : rows) {
    if (row.cells.size() > 1) most = std::max(most, ++widths[row.cells.size()]);
  }
  return most;
}

/// A heading above numbers with decimal commas is one column, not a title above two.
bool is_one_column(std::string_view text) {
  const std::vector<SampledRow> lines = sample_rows(text, '\n');
  const auto is_number = [](const SampledRow& line) { return line.numbers == 1; };
  return lines.size() > 1 && lines[0].cells[0].text.find(',') == std::string_view::npos &&
         std::all_of(lines.begin() + 1, lines.end(), is_number);
}

char detect_separator(std::string_view text) {
  char best = '\n';
  std::size_t most = 0;
  // The comma comes last and loses ties, since it is also found inside numbers and names.
  for (const char separator : {'\t', ';', '|', ','}) {
    const std::size_t agreeing = agreement(sample_rows(text, separator));
    if (agreeing > most) std::tie(best, most) = std::pair(separator, agreeing);
  }
  if (2 * most <= sample_rows(text, '\n').size() && most <= 1) return '\n';
  return best == ',' && is_one_column(text) ? '\n' : best;
}

/// The header is the fullest row of words above the first full row with numbers. In a table without numbers, or with
/// numbers for headers, it is the first row that is mostly filled.
std::size_t header_row(const std::vector<SampledRow>& rows) {
  const std::size_t fullest = std::ranges::max_element(rows, {}, &SampledRow::filled)->filled;
  const auto is_wide = [&](const SampledRow& row) {
    return 2 * row.filled > fullest || (row.filled > 0 && 2 * row.filled == fullest && row.cells[0].is_blank());
  };
  std::size_t best = rows.size();
  const std::size_t width = rows.back().cells.size();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const SampledRow& row = rows[i];
    if (row.numbers > 0) {
      const bool is_data = best < i && row.filled + 1 >= rows[best].filled && (row.filled == fullest || best + 1 == i);
      if (is_data && row.cells.size() >= rows[best].cells.size()) return best;
      if (row.filled == fullest && fullest > 2) break;
    } else if (is_wide(row) || row.filled > 1) {
      const bool fits_better =
          best < i && (fullest == 1 || (row.cells.size() == width && rows[best].cells.size() != width));
      const bool replaces = best == rows.size() || row.filled > rows[best].filled || fits_better;
      if (replaces ||
          (row.filled == rows[best].filled && (row.after_gap || rows[best].cells[0].text.starts_with("# "))))
        best = i;
    }
  }
  return static_cast<std::size_t>(std::ranges::find_if(rows, is_wide) - rows.begin());
}

/// Excel's `sep=;` line, which is then taken off `text`; 0 if there is none.
char declared_separator(std::string_view& text) {
  const std::size_t quote = text.starts_with('"') ? 1 : 0;
  if (folded(text.substr(quote, 4)) != "sep=" || text.size() < quote + 5 || is_line_end(text[quote + 4])) return 0;
  const char separator = text[quote + 4];
  text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  return separator;
}

}  // namespace

CsvLayout detect_layout(std::string_view text) {
  CsvLayout layout;
  const char declared = declared_separator(text);
  layout.separator = declared != 0 ? declared : detect_separator(text);
  const std::vector<SampledRow> rows = sample_rows(text, layout.separator);
  if (rows.empty()) return layout;
  const SampledRow& header = rows[header_row(rows)];
  std::string buffer;
  for (const RawCell& cell : header.cells) layout.headers.emplace_back(cell.content(buffer));
  if (layout.headers[0].starts_with("# ")) layout.headers[0].erase(0, 2);  // as NumPy writes it
  layout.body = {header.end, text.data() + text.size()};
  return layout;
}

}  // namespace sep::runtime
