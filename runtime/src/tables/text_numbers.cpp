#include "tables/text_numbers.hpp"

#include "support/words.hpp"

namespace sep::runtime {

TextNumbers read_numbers(const Texts& cells, char decimal, const std::function<bool(std::string_view)>& uses_points) {
  TextNumbers reading;
  Doubles with_point(cells.size());
  Doubles with_comma(cells.size());
  DecimalEvidence evidence;
  bool dotted = false;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    Readings cell = read_cell(cells[i]);
    if (reading.currency.empty() && !std::isnan(std::fmin(cell.with_point, cell.with_comma)))
      reading.currency = cell.currency;
    if (!cell.currency.empty() && cell.currency != reading.currency) cell = {};
    evidence.add(cell);
    dotted = dotted || (cell.ambiguous() && cells[i].find('.') != std::string_view::npos);
    reading.numeric = reading.numeric && !looks_like_code(cells[i]);
    with_point[i] = cell.with_point;
    with_comma[i] = cell.with_comma;
  }
  reading.decimal = decimal != 0 ? decimal : evidence.comma > evidence.point ? ',' : evidence.point > 0 ? '.' : '\0';
  const bool settled = decimal != 0 || (evidence.point > 0) != (evidence.comma > 0);
  const bool trust_dots = reading.decimal == 0 && dotted && uses_points(reading.currency);
  Doubles& numbers = reading.decimal == ',' ? with_comma : with_point;
  for (std::size_t i = 0; !settled && i < cells.size(); ++i) {
    const bool trusted = trust_dots && cells[i].find('.') != std::string_view::npos;
    if (Readings{with_point[i], with_comma[i], {}}.ambiguous() && !trusted) numbers[i] = not_a_number;
  }
  reading.numbers = Column(std::move(numbers));
  reading.numeric = reading.numeric && !reading.numbers.any(is_nan);
  return reading;
}

std::pair<std::string, std::string> why_not_a_number(std::string_view text, const TextNumbers& column, char decimal) {
  if (text.empty())
    return {"a cell is empty where a number is needed",
            "fill it in: 0 for nothing, or inf for no limit; or write `default(..., 0)` around it"};
  const Readings cell = read_cell(text);
  const std::string shown = shortened(text);
  if (std::isnan(cell.with_point) && std::isnan(cell.with_comma)) {
    return {format("`{}` is not a number", shown), "replace it with a number, or leave its row out with a filter"};
  }
  if (!cell.currency.empty() && cell.currency != column.currency) {
    return {format("`{}` is in another currency than the cells above ({})", shown, column.currency),
            "use one currency"};
  }
  if (cell.ambiguous()) {
    return {format("`{}` could be {} or {}", shown, show(cell.with_point), show(cell.with_comma)),
            format("end the table statement with `decimal \".\"` for {}, or `decimal \",\"` for {}",
                   show(cell.with_point), show(cell.with_comma))};
  }
  return {format("`{}` does not fit the decimal {} of {}", shown, column.decimal == ',' ? "comma" : "point",
                 decimal != 0 ? "the table statement" : "the other cells"),
          "write every number of the column with the same decimal mark"};
}

}  // namespace sep::runtime
