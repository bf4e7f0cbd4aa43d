#include "tables/totals.hpp"

#include <array>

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

}  // namespace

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

void check_last_row(Table& table, const std::vector<std::string>& cells, const Place& asked_at) {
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

}  // namespace sep::runtime
