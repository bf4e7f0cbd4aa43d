#include "tables/csv_layout.hpp"

#include <map>

#include "tables/cell_number.hpp"
#include "tables/csv_cursor.hpp"

namespace sep::runtime {
namespace {

struct SampledRow : RowShape {
  std::vector<RawCell> cells;
  const char* end = nullptr;
};

RowShape shape_of(const std::vector<RawCell>& cells, bool after_gap) {
  RowShape shape{.width = cells.size(),
                 .starts_blank = cells[0].is_blank(),
                 .after_gap = after_gap,
                 .is_comment = cells[0].text.starts_with("# ")};
  std::string buffer;
  for (const RawCell& cell : cells) {
    const std::string_view text = cell.content(buffer);
    const Readings readings = read_cell(text);
    shape.filled += text.empty() ? 0U : 1U;
    shape.numbers += std::isnan(std::fmin(readings.with_point, readings.with_comma)) ? 0U : 1U;
    shape.years += text.size() == 4 && is_year(readings.with_point) ? 1U : 0U;
  }
  return shape;
}

std::vector<SampledRow> sample_rows(std::string_view text, char separator) {
  std::vector<SampledRow> rows;
  CsvCursor cursor(text, separator);
  for (std::vector<RawCell> cells; rows.size() < rows_sampled;) {
    const char* start = cursor.position();
    if (!cursor.row(cells)) break;
    rows.push_back({shape_of(cells, cells[0].text.data() != start), cells, cursor.position()});
  }
  return rows;
}

/// How many rows agree on one width above 1, and how many rows then have a number.
std::pair<std::size_t, std::size_t> agreement(const std::vector<SampledRow>& rows) {
  std::map<std::size_t, std::size_t> widths;
  std::size_t most = 0;
  std::size_t with_numbers = 0;
  for (const SampledRow& row : rows) {
    if (row.width > 1) most = std::max(most, ++widths[row.width]);
    with_numbers += row.width > 1 && row.numbers > 0 ? 1U : 0U;
  }
  return {most, with_numbers};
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
  bool has_numbers = false;
  // The comma comes last and loses ties, since it is also found inside numbers and names.
  for (const char separator : {'\t', ';', '|', ','}) {
    const auto [agreeing, with_numbers] = agreement(sample_rows(text, separator));
    // A bar is common inside names too, so it loses to a separator that alone yields numbers.
    const bool wins_tie = agreeing == most && best == '|' && !has_numbers && with_numbers > 0;
    if (agreeing > most || wins_tie)
      std::tie(best, most, has_numbers) = std::tuple(separator, agreeing, with_numbers > 0);
  }
  if (2 * most <= sample_rows(text, '\n').size() && most <= 1) return '\n';
  return best == ',' && is_one_column(text) ? '\n' : best;
}

/// The body without the notes that stand below it after a gap.
std::string_view without_footnotes(std::string_view body, char separator) {
  std::string_view kept = body;
  std::vector<RawCell> cells;
  std::string buffer;
  for (std::string_view rest = body; !rest.empty();) {
    rest.remove_suffix(rest.ends_with("\r\n") ? 2 : is_line_end(rest.back()) ? 1 : 0);
    const std::string_view line = rest.substr(rest.find_last_of("\r\n") + 1);
    rest.remove_suffix(line.size());
    if (!CsvCursor(line, separator).row(cells)) {
      kept = rest;
    } else if (std::ranges::count(line, '"') % 2 == 1 || shape_of(cells, false).filled > 1 ||
               !is_footnote(cells[0].content(buffer))) {
      return kept;
    }
  }
  return body;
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

CsvLayout detect_layout(std::string_view text, std::size_t heading_lines) {
  CsvLayout layout;
  const char declared = declared_separator(text);
  layout.separator = declared != 0 ? declared : detect_separator(text);
  const std::vector<SampledRow> rows = sample_rows(text, layout.separator);
  if (rows.empty()) return layout;
  const auto [first, end] = find_heading(std::vector<RowShape>(rows.begin(), rows.end()), heading_lines);
  std::string buffer;
  for (std::size_t r = first; r < end; ++r) {
    std::vector<std::string>& line = layout.heading.emplace_back();
    for (const RawCell& cell : rows[r].cells) line.emplace_back(cell.content(buffer));
    if (line[0].starts_with("# ")) line[0].erase(0, 2);  // as NumPy writes it
  }
  layout.headers = joined_headers(layout.heading);
  layout.body = {rows[end - 1].end, text.data() + text.size()};
  if (layout.headers.size() > 1) layout.body = without_footnotes(layout.body, layout.separator);
  return layout;
}

}  // namespace sep::runtime
