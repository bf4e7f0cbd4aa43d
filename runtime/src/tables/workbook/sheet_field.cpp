#include "tables/workbook/sheet_field.hpp"

#include "support/words.hpp"
#include "tables/text_numbers.hpp"

namespace sep::runtime {
namespace {

class SheetField final : public Field {
 public:
  explicit SheetField(SheetColumn column) : Field(column.rows), own_(std::move(column)), sheet_(*own_.sheet) {}

  [[nodiscard]] const Column& numbers() const override { return reading().numbers; }
  [[nodiscard]] const Column* numbers_at_hand() const override {
    const auto is_number = [&](std::size_t i) {
      const SheetCell* cell = at(i);
      return cell != nullptr && cell->type == Type::number;
    };
    return is_number(0) && is_number(size() / 2) && is_number(size() - 1) ? &numbers() : nullptr;
  }
  [[nodiscard]] const Texts* texts() const override {
    return &texts_.get([&] { return spelled([](const SheetCell&) { return true; }); });
  }
  [[nodiscard]] bool is_typed() const override { return true; }
  [[nodiscard]] bool is_numeric() const override { return reading().numeric; }

  [[nodiscard]] Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                 const Place& user) const override {
    const std::size_t row = own_.first_row + cell;
    lang::Excerpt place = sheet_.locate(row, own_.column);
    place.label = "cell " + sheet_.address(row, own_.column);
    return {Severity::error, std::move(message), std::move(help), std::move(place), {user.excerpt("needed here")}};
  }

  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    const auto [cause, help] = explain(cell);
    throw Failure(fault(cell,
                        format("in column `{}` of {}, at {} of the sheet \"{}\", {}", own_.header, sheet_.file,
                               sheet_.address(own_.first_row + cell, own_.column), shortened(sheet_.name), cause),
                        help, user));
  }

  void require_readable(const Indices& cells, const Place& user) const override {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const SheetCell* cell = at(cells[i]);
      if (cell != nullptr && cell->is_unreadable()) fail_not_number(cells[i], user);
    }
  }

 private:
  using Type = SheetCell::Type;

  /// Null if it is blank. A label that is merged down several rows is in each; a number would count twice.
  [[nodiscard]] const SheetCell* at(std::size_t i) const {
    const std::size_t row = own_.first_row + i;
    if (const SheetCell* cell = sheet_.find(row, own_.column)) return cell;
    const auto start = [](const Sheet::Merge& merge) { return std::pair(merge.column, merge.first_line); };
    const auto after = std::ranges::upper_bound(sheet_.merges, std::pair(own_.column, sheet_.lines[row]), {}, start);
    if (after == sheet_.merges.begin()) return nullptr;
    const Sheet::Merge& merge = *(after - 1);
    const auto top =
        static_cast<std::size_t>(std::ranges::lower_bound(sheet_.lines, merge.first_line) - sheet_.lines.begin());
    if (merge.column != own_.column || merge.last_line < sheet_.lines[row] || top < own_.first_row) return nullptr;
    const SheetCell* cell = sheet_.find(top, own_.column);
    return cell != nullptr && cell->type != Type::number ? cell : nullptr;
  }

  template <class Wanted>
  [[nodiscard]] Texts spelled(Wanted wanted) const {
    Texts all;
    for (std::size_t i = 0; i < size(); ++i) {
      const SheetCell* cell = at(i);
      all.push_back(cell != nullptr && wanted(*cell) ? sheet_.text_of(*cell) : "");
    }
    return all;
  }

  [[nodiscard]] const TextNumbers& reading() const {
    return reading_.get([&] { return read(); });
  }

  [[nodiscard]] TextNumbers read() const {
    const auto count = [&](Type type) {
      return where(size(), [&](std::size_t i) { return at(i) != nullptr && at(i)->type == type; }).size();
    };
    const std::size_t stored = count(Type::number);
    TextNumbers column{not_a_number};
    if (stored < size()) {
      column = read_numbers(spelled([](const SheetCell& cell) { return cell.type == Type::text; }), own_.decimal,
                            [](std::string_view) { return false; });
    }
    bool has_words = false;
    column.numbers = tabulate(size(), [&](std::size_t i) {
      const SheetCell* cell = at(i);
      if (cell == nullptr) return not_a_number;
      if (cell->type == Type::number) return cell->number;
      has_words = has_words || cell->type != Type::text || looks_like_code(sheet_.texts[cell->text]);
      // Among numbers, a date is what the spreadsheet made of something like 1-2.
      return cell->type == Type::text                 ? column.numbers[i]
             : cell->type == Type::date && stored > 0 ? not_a_number
                                                      : cell->number;
    });
    column.numeric = !has_words && !column.numbers.any(is_nan);
    return column;
  }

  [[nodiscard]] std::pair<std::string, std::string> explain(std::size_t i) const {
    const SheetCell* cell = at(i);
    const std::string text = cell != nullptr ? sheet_.text_of(*cell) : "";
    switch (cell != nullptr ? cell->type : Type::text) {
      case Type::error:
        return {format("the cell holds the error {}", shortened(text)),
                "mend its formula, or leave its row out with a filter"};
      case Type::uncalculated:
        return {"a formula has no stored value",
                "open the workbook in a spreadsheet and save it, which stores the values"};
      case Type::date:
        return {format("`{}` is a date where a number is needed", text),
                "format the cell as a number, and type it again"};
      default: return why_not_a_number(text, reading(), own_.decimal);
    }
  }

  SheetColumn own_;
  const Sheet& sheet_;
  Lazy<Texts> texts_;
  Lazy<TextNumbers> reading_;
};

}  // namespace

FieldPtr sheet_field(SheetColumn column) { return std::make_shared<SheetField>(std::move(column)); }

}  // namespace sep::runtime
