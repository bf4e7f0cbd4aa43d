#include "tables/table.hpp"

#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

Indices matching(const std::vector<std::string>& headers, std::string_view header) {
  Indices found = where(headers.size(), [&](std::size_t c) { return headers[c] == header; });
  if (!found.empty()) return found;
  const auto loose = [](std::string_view text) { return folded(shortened(trimmed(text), SIZE_MAX)); };
  return where(headers.size(), [&, wanted = loose(header)](std::size_t c) { return loose(headers[c]) == wanted; });
}

}  // namespace

const FieldPtr& Table::column(std::string_view header, const Place& user) const {
  return columns[position_of(header, user)];
}

std::size_t Table::position_of(std::string_view header, const Place& user) const {
  Indices found = matching(headers, header);
  for (const std::vector<std::string>& line : heading) {
    if (found.empty()) found = matching(line, header);
  }
  if (found.size() == 1) return found[0];
  if (found.empty()) {
    const std::string all = listed(
        headers.size(), [&](std::size_t c) { return format("`{}`", shortened(headers[c])); }, 12);
    fail(user, format("{} has no column `{}`", name, header), suggestion(header, headers, "its columns are " + all));
  }
  fail(user, format("{} has {} columns called `{}`", name, found.size(), header),
       heading.size() > 1
           ? format("name one in full, as in `\"{}\"`", headers[found[0]])
           : "give each its own header; if the heading has a second line, end the table statement with `headers 2`");
}

void Table::set_key(const std::vector<std::string>& names, const Place& user) {
  const Indices all = Indices::run(0, rows);
  std::vector<Keys> parts;
  key_headers.clear();
  for (const std::string& header : names) {
    const FieldPtr& field = column(header, user);
    require_filled(*field, all, user);
    parts.push_back({field, all});
    key_headers.push_back(headers[static_cast<std::size_t>(&field - columns.data())]);
  }
  const FieldPtr whole = parts.size() == 1 ? parts[0].field : tuple_field(parts);
  const Field& first_column = *parts[0].field;
  const Indices first = first_occurrences(*whole, all);
  for (std::size_t row = 0; row < rows; ++row) {
    if (first[row] == row) continue;
    Diagnostic fault = first_column.fault(
        row, format("the key `{}` appears twice in {}", shortened(whole->label(row)), name), repeated_key_help, user);
    fault.related.insert(fault.related.begin(), first_column.fault(first[row], "", "", {}).place);
    fault.related.front().label = "first here";
    throw Failure(std::move(fault));
  }
  keys = key_field(whole, all);
}

Table Table::picked(const Indices& chosen) const {
  Table part{name, chosen.size(), headers, {}, key_field(keys, chosen), key_headers};
  for (const FieldPtr& field : columns) part.columns.push_back(joined_field({{field, chosen}}));
  return part;
}

Indices Table::value_columns() const {
  return where(headers.size(),
               [&](std::size_t c) { return !headers[c].empty() && std::ranges::count(key_headers, headers[c]) == 0; });
}

void require_filled(const Field& field, const Indices& cells, const Place& user) {
  if (!field.parts().empty()) return;
  field.require_readable(cells, user);
  const Texts* texts = field.is_typed() && !cells.empty() ? field.texts() : nullptr;
  for (std::size_t i = 0; texts != nullptr && i < cells.size(); ++i) {
    if (!(*texts)[cells[i]].empty()) continue;
    throw Failure(
        field.fault(cells[i], "a cell is empty where a key is needed", "fill it in, or delete its row", user));
  }
}

}  // namespace sep::runtime
