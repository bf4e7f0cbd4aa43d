#include "support/words.hpp"
#include "tables/cell_number.hpp"
#include "tables/readers.hpp"
#include "tables/workbook/sheet_field.hpp"

namespace sep::runtime {
namespace {

/// The columns that hold anything, in order.
std::vector<std::size_t> used_columns(const Sheet& sheet, std::size_t first_row, std::size_t end_row) {
  std::vector<bool> is_used(most_sheet_columns);
  for (std::size_t k = sheet.starts[first_row]; k < sheet.starts[end_row]; ++k) is_used[sheet.cells[k].column] = true;
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < is_used.size(); ++c) {
    if (is_used[c]) columns.push_back(c);
  }
  return columns;
}

bool follows_gap(const Sheet& sheet, std::size_t r) { return sheet.lines[r] > (r > 0 ? sheet.lines[r - 1] : 0) + 1; }

std::vector<RowShape> first_shapes(const Sheet& sheet) {
  std::vector<RowShape> shapes(std::min(sheet.rows(), rows_sampled));
  const std::size_t left = sheet.row(shapes.size() - 1)[0].column;
  for (std::size_t r = 0; r < shapes.size(); ++r) {
    const std::span<const SheetCell> cells = sheet.row(r);
    RowShape& shape = shapes[r] = {
        .filled = cells.size(), .starts_blank = cells[0].column > left, .after_gap = follows_gap(sheet, r)};
    for (const SheetCell& cell : cells) {
      const Readings text = cell.type == SheetCell::Type::text ? read_cell(sheet.texts[cell.text]) : Readings{};
      const double number =
          cell.type == SheetCell::Type::number ? cell.number : std::fmin(text.with_point, text.with_comma);
      shape.numbers += !std::isnan(number) || cell.is_unreadable() ? 1U : 0U;
      shape.years += is_year(number) ? 1U : 0U;
    }
  }
  return shapes;
}

/// Where the rows end, and the notes begin that stand below them after a gap.
std::size_t end_of_rows(const Sheet& sheet, std::size_t first_row) {
  std::size_t end = sheet.rows();
  for (std::size_t r = end;
       r-- > first_row + 1 && sheet.row(r).size() == 1 && is_footnote(sheet.text_of(sheet.row(r)[0]));) {
    if (follows_gap(sheet, r)) end = r;
  }
  return end;
}

std::vector<std::string> texts_in_row(const Sheet& sheet, std::size_t r, const std::vector<std::size_t>& columns) {
  std::vector<std::string> texts;
  texts.reserve(columns.size());
  for (const std::size_t column : columns) {
    const SheetCell* cell = sheet.find(r, column);
    texts.push_back(cell != nullptr ? sheet.text_of(*cell) : "");
  }
  return texts;
}

RawTable table_of_sheet(const std::shared_ptr<const Sheet>& sheet, const TableRequest& request) {
  const auto [top, first_row] = find_heading(first_shapes(*sheet), request.heading_lines.value_or(1));
  const std::size_t end = sheet->row(top).size() > 1 ? end_of_rows(*sheet, first_row) : sheet->rows();
  const std::vector<std::size_t> columns = used_columns(*sheet, top, end);
  Table table{request.name, end - first_row, {}, {}, range_field(1, end - first_row)};
  checked_count(static_cast<double>(table.rows) * static_cast<double>(columns.size()), request.asked_at, "cells");
  for (std::size_t r = top; r < first_row; ++r) table.heading.push_back(texts_in_row(*sheet, r, columns));
  table.headers = joined_headers(table.heading);
  for (std::size_t c = 0; c < columns.size(); ++c)
    table.columns.push_back(sheet_field({sheet, columns[c], first_row, table.rows, table.headers[c], request.decimal}));
  if (const auto& formula = sheet->stale_formula) {
    table.warnings.push_back(
        {Severity::warning,
         format("the formulas of {} look as if they were never calculated: each gives 0, as {} does", request.name,
                sheet->address(formula->first, formula->second)),
         "open the workbook in a spreadsheet, recalculate it, and save it",
         sheet->locate(formula->first, formula->second),
         {}});
  }
  return {std::move(table), texts_in_row(*sheet, end - 1, columns)};
}

}  // namespace

RawTable read_workbook(Bytes bytes, const TableRequest& request) {
  Package package(std::move(bytes), request.name, request.asked_at);
  const auto sheet = std::make_shared<const Sheet>(package, Book(package, request.sheet));
  if (sheet->rows() == 0)
    fail(request.asked_at, format("the sheet \"{}\" of {} is empty", shortened(sheet->name), request.name),
         "it needs a header row, and a row for each item; name another with `sheet \"NAME\"`");
  return table_of_sheet(sheet, request);
}

std::vector<RawTable> read_sheets(Bytes bytes, const TableRequest& request) {
  Package package(std::move(bytes), request.name, request.asked_at);
  std::vector<RawTable> tables;
  for (const std::string& name : Book(package, std::nullopt).sheet_names) {
    const auto sheet = std::make_shared<const Sheet>(package, Book(package, name));
    if (sheet->rows() > 0) tables.push_back(table_of_sheet(sheet, request));
  }
  return tables;
}

}  // namespace sep::runtime
