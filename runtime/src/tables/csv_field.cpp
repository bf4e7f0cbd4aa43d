#include "tables/csv_field.hpp"

#include "support/words.hpp"
#include "tables/cell_number.hpp"
#include "tables/text_numbers.hpp"

namespace sep::runtime {
namespace {

/// How far a number of three decimals, times 1000, may be from whole.
constexpr double thousandths_noise = 1e-6;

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
  [[nodiscard]] const Column* numbers_at_hand() const override {
    const std::optional<Column>& plain = file_->plain(column_);
    return plain ? &*plain : nullptr;
  }
  [[nodiscard]] bool is_typed() const override { return true; }
  [[nodiscard]] bool is_numeric() const override {
    const bool starts_with_word = !file_->plain(column_) && size() > 0 && starts_as_word((*texts())[0]);
    return !starts_with_word && reading().numeric;
  }

  [[nodiscard]] Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                 const Place& user) const override {
    return {Severity::error,
            std::move(message),
            std::move(help),
            file_->locate(cell, column_),
            {user.excerpt("needed here")}};
  }

  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    const auto [cause, help] = why_not_a_number((*texts())[cell], reading(), decimal_);
    throw Failure(
        fault(cell, format("in column `{}` of {}, {}", file_->headers()[column_], file_->name(), cause), help, user));
  }

 private:
  [[nodiscard]] const TextNumbers& reading() const {
    return reading_.get([&] {
      const std::optional<Column>& plain = file_->plain(column_);
      const bool trusted =
          plain && decimal_ != ',' && (decimal_ == '.' || !file_->may_hold_commas() || plain->any(shows_decimal_point));
      return trusted ? TextNumbers{*plain} : read_numbers(*texts(), decimal_, [&](std::string_view currency) {
        return file_uses_points(currency);
      });
    });
  }

  /// Whether 1.200 is safely 1.2: nothing in the file suggests a country that writes decimal commas.
  [[nodiscard]] bool file_uses_points(std::string_view currency) const {
    const bool suggests_commas =
        (file_->separator() != ',' && file_->headers().size() > 1) || !goes_with_points(currency);
    if (!file_->may_hold_commas() && !suggests_commas) return true;
    DecimalEvidence evidence;
    for (std::size_t column = 0; column < file_->headers().size(); ++column) {
      const Texts cells = file_->texts(column);
      for (std::size_t i = 0; i < cells.size(); ++i) evidence.add(read_cell(cells[i]));
    }
    return evidence.comma == 0 && (!suggests_commas || evidence.point > 0);
  }

  std::shared_ptr<const CsvFile> file_;
  std::size_t column_;
  char decimal_;
  Lazy<Texts> texts_;
  Lazy<TextNumbers> reading_;
};

}  // namespace

FieldPtr csv_field(std::shared_ptr<const CsvFile> file, std::size_t column, char decimal) {
  return std::make_shared<CsvField>(std::move(file), column, decimal);
}

}  // namespace sep::runtime
