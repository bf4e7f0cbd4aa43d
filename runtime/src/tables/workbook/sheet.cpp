#include "tables/workbook/sheet.hpp"

#include <charconv>

#include "support/words.hpp"
#include "tables/cell_number.hpp"
#include "tables/gzip.hpp"

namespace sep::runtime {
namespace {

using CellType = SheetCell::Type;

/// SIZE_MAX unless it is all digits.
std::size_t count_in(std::string_view text) {
  std::size_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? value : SIZE_MAX;
}

/// The column, from 0, and the line of an address such as "C4".
std::pair<std::size_t, std::size_t> read_address(std::string_view address) {
  std::size_t column = 0;
  for (; !address.empty() && address[0] >= 'A' && column <= most_sheet_columns; address.remove_prefix(1))
    column = 26 * column + (static_cast<std::size_t>(address[0]) & 0x1FU);
  return {column - 1, count_in(address)};
}

class SheetReader {
 public:
  SheetReader(Sheet& sheet, Package& package, const Book& book)
      : sheet_(sheet), package_(package), book_(book), shared_strings_(sheet.texts.size()) {}

  void read() {
    package_.parse(book_.sheet_part,
                   {[&](const XmlTag& tag) { open(tag); }, [&](std::string_view tag) { close(tag); },
                    [&](std::string_view text) { into_ != nullptr ? void(*into_ += text) : inline_.add(text); }});
    sheet_.starts.push_back(sheet_.cells.size());
    if (has_calculated_formula_ || !book_.awaits_calculation) sheet_.stale_formula.reset();
  }

 private:
  void open(const XmlTag& tag) {
    if (tag.name == "sheetData") in_data_ = true;
    if (tag.name == "mergeCell") add_merge(tag["ref"]);
    if (!in_data_) return;
    if (tag.name == "c") {
      open_cell(tag);
    } else if (tag.name == "v") {
      into_ = &value_;
      has_value_ = true;
    } else if (tag.name == "f") {
      into_ = &formula_;
      has_formula_ = true;
    } else if (tag.name == "row") {
      const std::size_t line = tag["r"].empty() ? line_ + 1 : count_in(tag["r"]);
      if (line <= line_ || line == SIZE_MAX)
        package_.fail_damaged(format("its rows are out of order after row {}", line_));
      std::tie(line_, next_column_) = std::pair(line, 0);
    } else {
      inline_.open(tag.name);
    }
  }

  void close(std::string_view tag) {
    into_ = nullptr;
    if (tag == "sheetData") in_data_ = false;
    if (in_data_) tag == "c" ? close_cell() : inline_.close(tag);
  }

  void open_cell(const XmlTag& tag) {
    const std::string_view address = tag["r"];
    const std::size_t column = address.empty() ? next_column_ : read_address(address).first;
    if (column < next_column_ || column >= most_sheet_columns)
      package_.fail_damaged(format("the cells of row {} are out of order", line_));
    next_column_ = column + 1;
    type_ = tag["t"];
    const std::size_t style = tag["s"].empty() ? 0 : count_in(tag["s"]);
    shown_ = style < book_.styles.size() ? book_.styles[style] : Shown::number;
    value_.clear();
    formula_.clear();
    has_value_ = has_formula_ = false;
  }

  void close_cell() {
    if (next_column_ == 0) return;
    const std::optional<SheetCell> cell = content();
    if (has_formula_ && !(cell && (cell->number == 0 || cell->type == CellType::uncalculated)))
      has_calculated_formula_ = true;
    if (!cell) return;
    if (sheet_.lines.empty() || sheet_.lines.back() != line_) {
      sheet_.lines.push_back(line_);
      sheet_.starts.push_back(sheet_.cells.size());
    }
    sheet_.cells.push_back(*cell);
    sheet_.cells.back().column = static_cast<std::uint16_t>(next_column_ - 1);
    if (has_formula_ && cell->number == 0 && !sheet_.stale_formula)
      sheet_.stale_formula = {sheet_.rows() - 1, next_column_ - 1};
  }

  /// Nothing for a blank cell.
  std::optional<SheetCell> content() {
    const std::string_view value = trimmed(value_);
    const std::string inline_text = inline_.take();
    // A formula may well yield empty text.
    if (has_formula_ && value.empty() && inline_text.empty() && !(has_value_ && type_ == "str"))
      return with_text("=" + shortened(formula_), CellType::uncalculated);
    if (!inline_text.empty()) return with_text(inline_text, CellType::text);
    if (value.empty()) return std::nullopt;
    if (type_ == "s") return shared_string(count_in(value));
    if (type_ == "e") return with_text(value, CellType::error);
    if (type_ == "d") return with_text(respell_date(value), CellType::date);
    if (type_ == "b")
      return value == "0" || value == "false" ? with_text("FALSE", CellType::boolean, 0)
                                              : with_text("TRUE", CellType::boolean, 1);
    const double number = type_.empty() || type_ == "n" ? read_plain_number(value) : not_a_number;
    if (std::isnan(number)) return with_text(RichText::unescaped(value), CellType::text);
    const std::optional<std::string> date = spell_date(number, shown_, book_.from_1904);
    return date ? with_text(*date, CellType::date, number) : SheetCell{number};
  }

  std::optional<SheetCell> with_text(std::string_view text, CellType type, double number = not_a_number) {
    if (text.empty()) return std::nullopt;
    sheet_.texts.push_back(text);
    return SheetCell{number, to_index(sheet_.texts.size() - 1), 0, type};
  }

  std::optional<SheetCell> shared_string(std::size_t index) {
    if (index >= shared_strings_) package_.fail_damaged(format("a text in row {} is missing", line_));
    // Each use of a shared text may become a copy.
    check_unpacked_size(package_.name(), text_bytes_ += sheet_.texts[index].size(), package_.asked_at());
    if (sheet_.texts[index].empty()) return std::nullopt;
    return SheetCell{not_a_number, to_index(index), 0, CellType::text};
  }

  void add_merge(std::string_view range) {
    const std::size_t colon = range.find(':');
    if (colon == std::string_view::npos) return;
    const auto [column, first] = read_address(range.substr(0, colon));
    const std::size_t last = read_address(range.substr(colon + 1)).second;
    if (first < last) sheet_.merges.push_back({column, first, last});
  }

  Sheet& sheet_;
  Package& package_;
  const Book& book_;
  std::size_t shared_strings_;
  std::size_t text_bytes_ = 0;
  bool in_data_ = false;
  bool has_calculated_formula_ = false;
  std::size_t line_ = 0;
  std::size_t next_column_ = 0;

  // The cell that is being read.
  std::string type_, value_, formula_;
  RichText inline_;
  std::string* into_ = nullptr;
  Shown shown_ = Shown::number;
  bool has_value_ = false;
  bool has_formula_ = false;
};

}  // namespace

std::string column_letters(std::size_t column) {
  return (column >= 26 ? column_letters(column / 26 - 1) : "") + static_cast<char>('A' + column % 26);
}

Sheet::Sheet(Package& package, Book book)
    : file(package.name()), name(book.sheet_name), texts(std::exchange(book.strings, {})) {
  SheetReader(*this, package, book).read();
  std::ranges::sort(merges, {}, [](const Merge& merge) { return std::pair(merge.column, merge.first_line); });
}

const SheetCell* Sheet::find(std::size_t r, std::size_t column) const {
  const std::span<const SheetCell> own = row(r);
  if (column < own.size() && own[column].column == column) return &own[column];
  const auto found =
      std::ranges::lower_bound(own, column, {}, [](const SheetCell& cell) { return std::size_t{cell.column}; });
  return found != own.end() && found->column == column ? &*found : nullptr;
}

std::string Sheet::text_of(const SheetCell& cell) const {
  return cell.type == CellType::number ? exact(as_decimal(cell.number)) : std::string(texts[cell.text]);
}

std::string Sheet::address(std::size_t r, std::size_t column) const {
  return format("{}{}", column_letters(column), lines[r]);
}

lang::Excerpt Sheet::locate(std::size_t r, std::size_t column) const {
  constexpr std::size_t neighbours = 3;
  constexpr std::size_t longest_cell = 24;
  const auto shown = [&](std::size_t c) {
    const SheetCell* cell = find(r, c);
    return cell != nullptr ? lang::printable(shortened(text_of(*cell), longest_cell)) : " ";
  };
  lang::Excerpt excerpt{format("{}[{}]", file, name), lines[r], column + 1, {}, shown(column)};
  for (std::size_t c = column - std::min(column, neighbours); c < column; ++c) excerpt.before += shown(c) + " | ";
  for (std::size_t c = column + 1; c <= std::min<std::size_t>(column + neighbours, row(r).back().column); ++c)
    excerpt.after += " | " + shown(c);
  return excerpt;
}

}  // namespace sep::runtime
