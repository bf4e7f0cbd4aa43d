#include "tables/table.hpp"

#include "support/words.hpp"
#include "tables/totals.hpp"

namespace sep::runtime {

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

}  // namespace sep::runtime
