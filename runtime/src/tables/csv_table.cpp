#include "support/words.hpp"
#include "tables/csv_field.hpp"
#include "tables/readers.hpp"

namespace sep::runtime {

RawTable read_csv(Bytes bytes, const TableRequest& request) {
  const std::string& name = request.name;
  bytes = decode(std::move(bytes), name, request.asked_at, request.threads);
  const std::string doubtful_word = bytes.doubtful_word;
  const auto file = std::make_shared<const CsvFile>(std::move(bytes), name, request.heading_lines.value_or(1),
                                                    request.asked_at, request.threads);
  Table table{name, file->rows(), file->headers(), {}, range_field(1, file->rows()), {}, {}, file->heading()};
  for (std::size_t column = 0; column < table.headers.size(); ++column)
    table.columns.push_back(csv_field(file, column, request.decimal));
  if (!doubtful_word.empty()) {
    table.warnings.push_back(diagnostic_at(
        request.asked_at,
        format("{} does not say which code page it is in; read as Windows-1252, it has `{}`", name, doubtful_word),
        "save it as UTF-8, which keeps every name as it is spelled", Severity::warning));
  }
  if (const auto cell = file->swallowing_cell()) {
    table.warnings.push_back({Severity::warning,
                              format("this quoted cell of {} holds what looks like a whole row", name),
                              "if its quote is not meant to open a cell, remove or double it",
                              *cell,
                              {}});
  }
  return {std::move(table), file->last_row()};
}

}  // namespace sep::runtime
