#pragma once

#include <optional>

#include "tables/bytes.hpp"
#include "tables/csv_layout.hpp"
#include "tables/field.hpp"

namespace sep::runtime {

/// A delimited file whose rows have been checked and counted. One pass reads every column that holds only plain
/// numbers; any other column costs a pass of its own when, and only if, the model uses it.
///
/// A file of nothing but short decimals gives up its text, whose memory then serves the solve. Its cells are spelled
/// again from their numbers when they are needed.
class CsvFile {
 public:
  CsvFile(Bytes text, std::string name, std::size_t heading_lines, const Place& asked_at, unsigned threads);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<std::string>& headers() const { return layout_.headers; }
  [[nodiscard]] const HeadingLines& heading() const { return layout_.heading; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] char separator() const { return layout_.separator; }
  /// Whether any cell could hold a comma.
  [[nodiscard]] bool may_hold_commas() const { return has_quotes_ || separator() != ','; }

  /// The column, if all of it is plain numbers and none looks like a code.
  [[nodiscard]] const std::optional<Column>& plain(std::size_t column) const { return plain_[column]; }
  [[nodiscard]] Texts texts(std::size_t column) const;
  /// The first quoted cell that spans lines and has a whole row's separators, as two stray quotes would make.
  [[nodiscard]] std::optional<lang::Excerpt> swallowing_cell() const;
  /// The cells of the last row.
  [[nodiscard]] std::vector<std::string> last_row() const;
  [[nodiscard]] lang::Excerpt locate(std::size_t row, std::size_t column) const;

 private:
  struct Block;
  using Decimals = Vec<std::uint8_t>;
  struct Scanned {
    Doubles numbers;
    Decimals decimals;
  };

  [[nodiscard]] std::vector<Block> cut_into_blocks(unsigned threads);
  void scan(Block& block, std::vector<Scanned>& columns, const Place& asked_at) const;
  void join(const std::vector<Block>& blocks, std::vector<Scanned>& columns);
  void give_up_text(std::vector<Scanned>& columns);
  [[nodiscard]] bool has_text() const { return decimals_.empty(); }
  [[nodiscard]] std::string spelled(std::size_t row, std::size_t column) const;
  [[nodiscard]] lang::Excerpt locate_spelled(std::size_t row, std::size_t column) const;
  [[noreturn]] void fail_row(const char* start, const Place& asked_at) const;
  [[nodiscard]] lang::Excerpt locate(std::string_view part) const;

  Bytes text_;
  std::string name_;
  CsvLayout layout_;
  std::size_t named_width_ = 0;  ///< the header without its blank cells at the end
  bool has_quotes_ = false;
  std::size_t rows_ = 0;
  const char* last_row_ = nullptr;
  std::string_view swallowing_cell_;
  std::vector<std::optional<Column>> plain_;
  std::vector<Decimals> decimals_;  ///< without the text: how many each cell has
  std::size_t first_line_ = 0;      ///< without the text: the line of the first row
};

}  // namespace sep::runtime
