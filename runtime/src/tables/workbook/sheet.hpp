#pragma once

#include "tables/workbook/book.hpp"

namespace sep::runtime {

struct SheetCell {
  enum class Type : std::uint8_t { number, text, date, boolean, error, uncalculated };

  double number = not_a_number;
  Index text = no_index;  ///< in the sheet's texts, for all but a number
  std::uint16_t column = 0;
  Type type = Type::number;

  [[nodiscard]] bool is_unreadable() const { return type == Type::error || type == Type::uncalculated; }
};

/// The filled cells of a worksheet. Rows are counted from 0, without the blank ones.
struct Sheet {
  Sheet(Package& package, Book book);

  /// Cells that are merged down a column.
  struct Merge {
    std::size_t column = 0;
    std::size_t first_line = 0;
    std::size_t last_line = 0;
  };

  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  [[nodiscard]] std::span<const SheetCell> row(std::size_t r) const {
    return std::span(cells).subspan(starts[r], starts[r + 1] - starts[r]);
  }
  /// Null if it is blank.
  [[nodiscard]] const SheetCell* find(std::size_t r, std::size_t column) const;
  [[nodiscard]] std::string text_of(const SheetCell& cell) const;
  /// Such as "C4".
  [[nodiscard]] std::string address(std::size_t r, std::size_t column) const;
  [[nodiscard]] lang::Excerpt locate(std::size_t r, std::size_t column) const;

  std::string file;
  std::string name;
  Texts texts;
  std::vector<SheetCell> cells;
  std::vector<std::size_t> starts;  ///< of each row's cells, and then their end
  std::vector<std::size_t> lines;   ///< each row's number, as the spreadsheet shows it
  std::vector<Merge> merges;
  /// The row and column of a formula, if every formula has the 0 that some programs store in place of its value.
  std::optional<std::pair<std::size_t, std::size_t>> stale_formula;
};

/// "A" for 0, "AA" for 26.
std::string column_letters(std::size_t column);

inline constexpr std::size_t most_sheet_columns = 16'384;
inline constexpr std::size_t most_sheet_rows = 1'048'576;

}  // namespace sep::runtime
