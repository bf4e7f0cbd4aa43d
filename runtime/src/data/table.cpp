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
  return sum.value() != 0 && nearly_equal(sum.value(), numbers[field.size() - 1], 1e-3);
}

/// A spreadsheet's totals line would silently become one more item.
void refuse_totals_row(const Table& table, const CsvFile& file, const Place& asked_at) {
  constexpr auto words = std::to_array<std::string_view>(
      {"total", "totals", "total:", "grand total", "sum", "summe", "gesamt", "totale", "totaal", "totalt", "suma"});
  const std::vector<std::string> cells = file.last_row();
  const auto label =
      std::ranges::find_if(cells, [&](const std::string& cell) { return std::ranges::count(words, folded(cell)) > 0; });
  if (label == cells.end() || table.rows < 3) return;
  if (std::ranges::none_of(table.columns, [](const FieldPtr& field) { return adds_up_to_last(*field); })) return;
  throw Failure(table.columns[static_cast<std::size_t>(label - cells.begin())]->fault(
      table.rows - 1, format("the last row of {} holds the totals of the others", table.name),
      format("delete that row, or if it is an item, call it something other than `{}`", *label), asked_at));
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
  const auto file =
      std::make_shared<const CsvFile>(decode(std::move(bytes), name, asked_at, threads), name, asked_at, threads);
  if (file->rows() == 0) fail(asked_at, format("{} has a header but no rows", name), "add a row for each item");
  Table table{name, file->rows(), file->headers(), {}, range_field(1, file->rows()), {}};
  for (std::size_t column = 0; column < table.headers.size(); ++column)
    table.columns.push_back(csv_field(file, column, decimal));
  refuse_totals_row(table, *file, asked_at);
  return table;
}

}  // namespace sep::runtime
