#include "tables/csv_field.hpp"

#include "support/words.hpp"
#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

/// How far a number of three decimals, times 1000, may be from whole.
constexpr double thousandths_noise = 1e-6;

/// How many cells can be read only with a decimal point, and how many only with a decimal comma.
struct Evidence {
  std::size_t point = 0;
  std::size_t comma = 0;

  void add(const Readings& cell) {
    point += cell.only_point() ? 1U : 0U;
    comma += cell.only_comma() ? 1U : 0U;
  }
};

/// Whether a plain number cannot have been typed with a point between thousands, as 1.200 can.
bool shows_decimal_point(double value) {
  const double size = std::abs(value);
  return size != std::floor(size) &&
         (size < 1 || size >= 1000 || std::abs(1000 * size - std::round(1000 * size)) > thousandths_noise);
}

class CsvField final : public Field {
 public:
  CsvField(std::shared_ptr<const CsvFile> file, std::size_t column, char decimal)
      : Field(file->rows()), file_(std::move(file)), column_(column), decimal_(decimal) {}

  [[nodiscard]] const Column& numbers() const override { return reading().numbers; }
  [[nodiscard]] const Texts* texts() const override {
    return &texts_.get([&] { return file_->texts(column_); });
  }
  [[nodiscard]] bool is_typed() const override { return true; }
  [[nodiscard]] bool is_numeric() const override { return reading().numeric; }

  [[nodiscard]] Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                 const Place& user) const override {
    return {Severity::error,
            std::move(message),
            std::move(help),
            file_->locate(cell, column_),
            {user.excerpt("needed here")}};
  }

  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    const auto [cause, help] = explain((*texts())[cell]);
    throw Failure(
        fault(cell, format("in column `{}` of {}, {}", file_->headers()[column_], file_->name(), cause), help, user));
  }

 private:
  struct Reading {
    Column numbers;
    bool numeric = true;
    char decimal = 0;  ///< the mark that most cells use; 0 if none tells
    std::string_view currency;
  };

  [[nodiscard]] const Reading& reading() const {
    return reading_.get([&] {
      const std::optional<Column>& plain = file_->plain(column_);
      const bool trusted =
          plain && decimal_ != ',' && (decimal_ == '.' || !file_->may_hold_commas() || plain->any(shows_decimal_point));
      return trusted ? Reading{*plain} : read_cells();
    });
  }

  [[nodiscard]] Reading read_cells() const {
    const Texts& cells = *texts();
    Reading reading;
    Doubles with_point(size());
    Doubles with_comma(size());
    Evidence evidence;
    bool dotted = false;
    for (std::size_t i = 0; i < size(); ++i) {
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
    reading.decimal = decimal_ != 0                     ? decimal_
                      : evidence.comma > evidence.point ? ','
                      : evidence.point > 0              ? '.'
                                                        : '\0';
    const bool settled = decimal_ != 0 || (evidence.point > 0) != (evidence.comma > 0);
    const bool trust_dots = reading.decimal == 0 && dotted && file_uses_points(reading.currency);
    Doubles& numbers = reading.decimal == ',' ? with_comma : with_point;
    for (std::size_t i = 0; !settled && i < size(); ++i) {
      const bool trusted = trust_dots && cells[i].find('.') != std::string_view::npos;
      if (Readings{with_point[i], with_comma[i], {}}.ambiguous() && !trusted) numbers[i] = not_a_number;
    }
    reading.numbers = Column(std::move(numbers));
    reading.numeric = reading.numeric && !reading.numbers.any(is_nan);
    return reading;
  }

  /// Whether 1.200 is safely 1.2: nothing in the file suggests a country that writes decimal commas.
  [[nodiscard]] bool file_uses_points(std::string_view currency) const {
    const bool suggests_commas = (file_->separator() != ',' && file_->headers().size() > 1) ||
                                 !(currency.empty() || currency == "$" || currency == "£");
    if (!file_->may_hold_commas() && !suggests_commas) return true;
    Evidence evidence;
    for (std::size_t column = 0; column < file_->headers().size(); ++column) {
      const Texts cells = file_->texts(column);
      for (std::size_t i = 0; i < cells.size(); ++i) evidence.add(read_cell(cells[i]));
    }
    return evidence.comma == 0 && (!suggests_commas || evidence.point > 0);
  }

  /// Why a cell is not a number, and the mend.
  [[nodiscard]] std::pair<std::string, std::string> explain(std::string_view text) const {
    if (text.empty())
      return {"a cell is empty where a number is needed",
              "fill it in: 0 for nothing, or inf for no limit; or write `default(..., 0)` around it"};
    const Readings cell = read_cell(text);
    const std::string shown = shortened(text);
    if (std::isnan(cell.with_point) && std::isnan(cell.with_comma)) {
      return {format("`{}` is not a number", shown), "replace it with a number, or leave its row out with a filter"};
    }
    if (!cell.currency.empty() && cell.currency != reading().currency) {
      return {format("`{}` is in another currency than the cells above ({})", shown, reading().currency),
              "use one currency"};
    }
    if (cell.ambiguous()) {
      return {format("`{}` could be {} or {}", shown, show(cell.with_point), show(cell.with_comma)),
              format("end the table statement with `decimal \".\"` for {}, or `decimal \",\"` for {}",
                     show(cell.with_point), show(cell.with_comma))};
    }
    return {format("`{}` does not fit the decimal {} of {}", shown, reading().decimal == ',' ? "comma" : "point",
                   decimal_ != 0 ? "the table statement" : "the other cells"),
            "write every number of the column with the same decimal mark"};
  }

  std::shared_ptr<const CsvFile> file_;
  std::size_t column_;
  char decimal_;
  Lazy<Texts> texts_;
  Lazy<Reading> reading_;
};

}  // namespace

FieldPtr csv_field(std::shared_ptr<const CsvFile> file, std::size_t column, char decimal) {
  return std::make_shared<CsvField>(std::move(file), column, decimal);
}

}  // namespace sep::runtime
