#include "support/words.hpp"
#include "tables/readers.hpp"

namespace sep::runtime {
namespace {

FieldPtr field_of(const TableColumn& column) {
  if (const auto* numbers = std::get_if<std::vector<double>>(&column.cells))
    return number_field(Column::copy_of(*numbers), numbers->size());
  Texts texts;
  for (const std::string& cell : std::get<std::vector<std::string>>(column.cells)) texts.push_back(cell);
  return text_field(std::move(texts));
}

}  // namespace

TablePtr make_table(const std::string& name, std::vector<TableColumn> columns) {
  Table table{name};
  for (TableColumn& column : columns) {
    table.columns.push_back(field_of(column));
    table.headers.push_back(std::move(column.name));
    table.rows = table.columns[0]->size();
    if (table.columns.back()->size() == table.rows) continue;
    fail(Place{},
         format("in table {}, column `{}` has {}, but `{}` has {}", name, table.headers.back(),
                counted(table.columns.back()->size(), "cell"), table.headers[0], table.rows),
         "give every column the same length");
  }
  if (table.rows == 0) fail(Place{}, format("table {} has no rows", name), "add a row for each item");
  table.keys = range_field(1, checked_count(static_cast<double>(table.rows), {}, "rows"));
  return std::make_shared<Table>(std::move(table));
}

}  // namespace sep::runtime
