#include "support/words.hpp"
#include "tables/csv_field.hpp"
#include "tables/readers.hpp"
#include "tables/totals.hpp"

namespace sep::runtime {
Table read_csv(Bytes bytes, const TableRequest& request) {
  const auto& [name, decimal, asked_at, threads] = request;
  bytes = decode(std::move(bytes), name, asked_at, threads);
  const bool doubtful = bytes.doubtful;
  const auto file = std::make_shared<const CsvFile>(std::move(bytes), name, asked_at, threads);
  if (file->rows() == 0) fail(asked_at, format("{} has a header but no rows", name), "add a row for each item");
  Table table{name, file->rows(), file->headers(), {}, range_field(1, file->rows()), {}};
  for (std::size_t column = 0; column < table.headers.size(); ++column)
    table.columns.push_back(csv_field(file, column, decimal));
  check_last_row(table, file->last_row(), asked_at);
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
