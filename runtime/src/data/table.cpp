#include "data/table.hpp"

#include <array>

#include "data/csv_field.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

bool adds_up_to_last(const Field& field) {
  const Column& numbers = field.numbers();
  solvers::Sum sum;
  for (std::size_t row = 0; row + 1 < field.size(); ++row) sum += numbers[row];
  // Spreadsheets save numbers as they show them, rounded.
  return sum.value() != 0 && nearly_equal(sum.value(), numbers[field.size() - 1], 0.02);
}

bool is_summary_label(std::string_view cell) {
  constexpr auto words = std::to_array<std::string_view>({"total", "totals", "subtotal", "grand", "sum", "summe",
                                                          "gesamt", "totale", "totaal", "totalt", "suma", "average"});
  if (cell.size() < 3 || std::string_view("tsgan").find(static_cast<char>(cell[0] | 0x20)) == std::string_view::npos)
    return false;
  const std::string text = folded(cell.substr(0, 12));
  return std::ranges::count(words, text.substr(0, text.find_first_of(" :"))) > 0 || text.starts_with("source:") ||
         text.starts_with("note:");
}

Diagnostic doubt_about_row(const Field& field, std::size_t row, const std::string& table, const Place& user) {
  Diagnostic doubt = field.fault(row,
                                 format("the row `{}` of {} looks like a total or a note, but counts as an item",
                                        shortened(field.label(row)), table),
                                 "if it is not one, delete it", user);
  doubt.severity = Severity::warning;
  return doubt;
}

/// A spreadsheet's totals line would silently become one more item.
void check_last_row(Table& table, const CsvFile& file, const Place& asked_at) {
  const std::vector<std::string> cells = file.last_row();
  const auto column = static_cast<std::size_t>(std::ranges::find_if(cells, is_summary_label) - cells.begin());
  if (column >= std::min(cells.size(), table.columns.size()) || table.rows < 3) return;
  Diagnostic doubt = doubt_about_row(*table.columns[column], table.rows - 1, table.name, asked_at);
  if (std::ranges::none_of(table.columns, [](const FieldPtr& field) { return adds_up_to_last(*field); }))
    return table.warnings.push_back(std::move(doubt));
  doubt.severity = Severity::error;
  doubt.message = format("the last row of {} holds the totals of the others", table.name);
  doubt.help = format("delete that row, or if it is an item, call it something other than `{}`", cells[column]);
  throw Failure(std::move(doubt));
}

}  // namespace

const FieldPtr& Table::column(std::string_view header, const Place& user) const {
  Indices found = where(headers.size(), [&](std::size_t c) { return headers[c] == header; });
  if (found.empty()) {
    const std::string wanted = folded(shortened(trimmed(header), SIZE_MAX));
    found = where(headers.size(),
                  [&](std::size_t c) { return folded(shortened(trimmed(headers[c]), SIZE_MAX)) == wanted; });
  }
  if (found.size() == 1) return columns[found[0]];
  if (found.empty()) {
    const std::string all = listed(
        headers.size(), [&](std::size_t c) { return format("`{}`", shortened(headers[c])); }, 12);
    fail(user, format("{} has no column `{}`", name, header), suggestion(header, headers, "its columns are " + all));
  }
  fail(user, format("{} has {} columns called `{}`", name, found.size(), header), "give each its own header");
}

void Table::set_key(std::string_view header, const Place& user) {
  const FieldPtr& field = column(header, user);
  const Indices all = Indices::run(0, rows);
  require_filled(*field, all, user);
  const Indices first = first_occurrences(*field, all);
  for (std::size_t row = 0; row < rows; ++row) {
    if (first[row] == row) continue;
    Diagnostic fault = field->fault(row, format("the key `{}` appears twice in {}", shortened(field->label(row)), name),
                                    "give each row its own key, or leave out `key` to number the rows", user);
    fault.related.insert(fault.related.begin(), field->fault(first[row], "", "", {}).place);
    fault.related.front().label = "first here";
    throw Failure(std::move(fault));
  }
  for (std::size_t row = 0; field->is_typed() && warnings.empty() && row < rows; ++row) {
    if (is_summary_label((*field->texts())[row])) warnings.push_back(doubt_about_row(*field, row, name, user));
  }
  keys = key_field(field, all);
  key_header = headers[static_cast<std::size_t>(&field - columns.data())];
}

void require_filled(const Field& field, const Indices& cells, const Place& user) {
  for (std::size_t i = 0; field.is_typed() && i < cells.size(); ++i) {
    if (!(*field.texts())[cells[i]].empty()) continue;
    throw Failure(
        field.fault(cells[i], "a cell is empty where a key is needed", "fill it in, or delete its row", user));
  }
}

Table read_table(Bytes bytes, const std::string& name, char decimal, const Place& asked_at, unsigned threads) {
  bytes = decode(std::move(bytes), name, asked_at, threads);
  const bool doubtful = bytes.doubtful;
  const auto file = std::make_shared<const CsvFile>(std::move(bytes), name, asked_at, threads);
  if (file->rows() == 0) fail(asked_at, format("{} has a header but no rows", name), "add a row for each item");
  Table table{name, file->rows(), file->headers(), {}, range_field(1, file->rows()), {}};
  for (std::size_t column = 0; column < table.headers.size(); ++column)
    table.columns.push_back(csv_field(file, column, decimal));
  check_last_row(table, *file, asked_at);
  if (doubtful) {
    table.warnings.push_back({Severity::warning,
                              format("{} was read as Windows-1252, but looks like another code page", name),
                              "if its names come out garbled, save it as UTF-8",
                              asked_at.excerpt(),
                              {}});
  }
  if (const auto cell = file->swallowing_cell()) {
    table.warnings.push_back({Severity::warning,
                              format("this quoted cell of {} holds what looks like a whole row", name),
                              "if its quote is not meant to open a cell, remove or double it",
                              *cell,
                              {}});
  }
  return table;
}

}  // namespace sep::runtime
