#include "tables/csv_file.hpp"

#include <fast_float/fast_float.h>

#include <atomic>
#include <cstring>

#include "solvers/threads.hpp"
#include "tables/cell_number.hpp"
#include "tables/csv_cursor.hpp"
#include "tables/short_decimal.hpp"

namespace sep::runtime {

namespace {

constexpr std::size_t block_bytes = std::size_t{1} << 20U;

std::size_t count_of(std::string_view text, char wanted) {
  // A run of fixed length with a byte for its count is what the compiler vectorises.
  constexpr std::size_t run = 240;
  std::size_t count = 0;
  for (; text.size() >= run; text.remove_prefix(run)) {
    std::uint8_t in_run = 0;
    for (std::size_t i = 0; i < run; ++i) in_run = static_cast<std::uint8_t>(in_run + (text[i] == wanted ? 1 : 0));
    count += in_run;
  }
  return count + static_cast<std::size_t>(std::ranges::count(text, wanted));
}

std::size_t count_line_ends(std::string_view text) {
  std::size_t count = count_of(text, '\n');
  for (std::size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    count += text.substr(at + 1, 1) != "\n" ? 1U : 0U;
  }
  return count;
}

bool has_lone_return(std::string_view text) {
  return text.find('\r') != std::string_view::npos && count_line_ends(text) != count_of(text, '\n');
}

bool holds_a_row(std::string_view cell, char separator, std::size_t width) {
  const std::size_t line_end = cell.find_first_of("\r\n");
  return width > 2 && line_end != std::string_view::npos && count_of(cell.substr(line_end), separator) + 1 >= width;
}

/// Where a column's cells go. Null once it has a cell that is not a plain number.
struct Destination {
  double* numbers;
  std::uint8_t* decimals;
  bool is_long = false;  ///< its last cell was too long for a short decimal, and so most likely is its next

  [[nodiscard]] bool expects_short() const { return numbers != nullptr && !is_long; }
};

struct ShortCells {
  std::size_t count = 0;
  const char* end = nullptr;  ///< of the last
};

/// Reads one row's cells from the cursor on, for as long as they are short decimals. Nearly all the time of reading is
/// spent here, so it keeps its state in registers.
[[gnu::noinline]] ShortCells read_short_cells(CsvCursor cursor, std::span<const Destination> columns, std::size_t row) {
  ShortCells read;
  for (const Destination column : columns) {
    if (!column.expects_short()) break;
    const auto [end, value, decimals] = read_short_decimal(cursor.position(), cursor.end());
    if (end == nullptr || !cursor.ends_cell(end)) break;
    column.numbers[row] = value;
    column.decimals[row] = decimals;
    read = {read.count + 1, end};
    if (end == cursor.end() || is_line_end(*end)) break;
    cursor.skip_to(end + 1);
  }
  return read;
}

/// Reads a cell that is nothing but a finite number. Otherwise leaves the cursor where it was.
bool read_finite_cell(CsvCursor& cursor, Destination& column, std::size_t row) {
  double& value = column.numbers[row];
  const char* begin = cursor.position();
  const auto [end, error] = fast_float::from_chars(begin, cursor.end(), value);
  if (error != std::errc() || !cursor.ends_cell(end)) return false;
  if (!(std::abs(value) < 1e15) || *begin == '0') [[unlikely]] {
    if (!std::isfinite(value) || looks_like_code({begin, end})) return false;
  }
  column.is_long = end - begin > std::ssize(powers_of_ten) - 1;
  cursor.skip_to(end);
  return true;
}

}  // namespace

/// Whole rows that one thread reads. It writes here for each, so no two blocks share a cache line.
struct alignas(128) CsvFile::Block {
  std::string_view text;
  std::size_t first = 0;  ///< where its rows go, if no earlier block has blank lines
  std::size_t rows = 0;   ///< at first, an upper bound
  const char* last_row = nullptr;
  std::string_view swallowing_cell;
  std::vector<Destination> columns;
  bool only_short_decimals = true;  ///< and no blank line
};

CsvFile::CsvFile(Bytes text, std::string name, std::size_t heading_lines, const Place& asked_at, unsigned threads)
    : text_(std::move(text)),
      name_(std::move(name)),
      layout_(detect_layout(text_.view, heading_lines)),
      named_width_(headers().size()) {
  if (headers().empty()) fail(asked_at, format("{} is empty", name_), "it needs a header row, and a row for each item");
  while (named_width_ > 0 && headers()[named_width_ - 1].empty()) --named_width_;
  std::vector<Block> blocks = cut_into_blocks(threads);
  const std::size_t most_rows =
      checked_count(static_cast<double>(blocks.back().first + blocks.back().rows), asked_at, "rows");
  std::vector<Scanned> columns(named_width_);
  for (Scanned& column : columns) column = {Doubles(most_rows), Decimals(most_rows)};
  solvers::run_tasks(blocks.size(), threads, [&](std::size_t b) { scan(blocks[b], columns, asked_at); });
  join(blocks, columns);
  if (rows_ > 0 && named_width_ == headers().size() && std::ranges::all_of(blocks, &Block::only_short_decimals))
    give_up_text(columns);
}

void CsvFile::join(const std::vector<Block>& blocks, std::vector<Scanned>& columns) {
  for (const Block& block : blocks) {
    for (std::size_t c = 0; c < columns.size(); ++c) {
      auto& [numbers, decimals] = columns[c];
      if (block.columns[c].numbers == nullptr) numbers = Doubles();
      if (numbers.empty() || block.first == rows_) continue;
      std::memmove(numbers.data() + rows_, numbers.data() + block.first, block.rows * sizeof(double));
      std::memmove(decimals.data() + rows_, decimals.data() + block.first, block.rows);
    }
    rows_ += block.rows;
    if (block.rows > 0) last_row_ = block.last_row;
  }
  swallowing_cell_ = blocks[0].swallowing_cell;
  plain_.resize(headers().size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].numbers.empty()) continue;
    columns[c].numbers.resize(rows_);
    plain_[c] = Column(std::move(columns[c].numbers));
  }
}

void CsvFile::give_up_text(std::vector<Scanned>& columns) {
  first_line_ = count_line_ends({text_.view.data(), layout_.body.data()}) + 1;
  for (Scanned& column : columns) decimals_.push_back(std::move(column.decimals));
  layout_.body = {};
  last_row_ = nullptr;
  text_ = {};
}

std::vector<CsvFile::Block> CsvFile::cut_into_blocks(unsigned threads) {
  std::vector<Block> blocks;
  for (std::string_view rest = layout_.body; !rest.empty() || blocks.empty();) {
    const std::size_t line_end = rest.find('\n', block_bytes);
    blocks.push_back({rest.substr(0, line_end == std::string_view::npos ? line_end : line_end + 1)});
    rest.remove_prefix(blocks.back().text.size());
  }
  std::atomic<bool> has_quotes = false;
  solvers::run_tasks(blocks.size(), threads, [&](std::size_t b) {
    const std::size_t lines = count_line_ends(blocks[b].text) + (b + 1 == blocks.size() ? 1 : 0);
    blocks[b].rows = std::min(lines, blocks[b].text.size() / std::max<std::size_t>(named_width_, 1) + 2);
    if (blocks[b].text.find('"') != std::string_view::npos) has_quotes = true;
  });
  for (std::size_t b = 1; b < blocks.size(); ++b) blocks[b].first = blocks[b - 1].first + blocks[b - 1].rows;
  has_quotes_ = has_quotes;
  // A quoted cell may hold a line end, so only a reader that starts at the top knows where rows begin.
  if (has_quotes_) return {{layout_.body, 0, blocks.back().first + blocks.back().rows + 1}};
  return blocks;
}

void CsvFile::scan(Block& block, std::vector<Scanned>& columns, const Place& asked_at) const {
  for (Scanned& column : columns) block.columns.push_back({column.numbers.data(), column.decimals.data()});
  std::size_t row = block.first;
  std::vector<std::size_t> odd_cells;
  for (CsvCursor cursor(block.text, separator()); !cursor.done();) {
    const char* start = cursor.position();
    std::size_t width = 0;
    bool blank = true;
    odd_cells.clear();
    for (bool more = true; more; more = cursor.next_cell(), ++width) {
      const bool wanted = width < columns.size() && block.columns[width].numbers != nullptr;
      const ShortCells read = wanted && block.columns[width].expects_short()
                                  ? read_short_cells(cursor, std::span(block.columns).subspan(width), row)
                                  : ShortCells{};
      if (read.count > 0) {
        cursor.skip_to(read.end);
        width += read.count - 1;
        blank = false;
        continue;
      }
      block.only_short_decimals = false;
      if (wanted && read_finite_cell(cursor, block.columns[width], row)) {
        blank = false;
        continue;
      }
      const RawCell cell = cursor.cell();
      if (wanted) odd_cells.push_back(width);
      if (cell.quoted && block.swallowing_cell.empty() && holds_a_row(cell.text, separator(), named_width_))
        block.swallowing_cell = cell.text;
      if (cell.unclosed || (width >= headers().size() && !cell.is_blank())) fail_row(start, asked_at);
      blank = blank && cell.is_blank();
    }
    if (blank) continue;
    if (width < named_width_) fail_row(start, asked_at);
    for (const std::size_t column : odd_cells) block.columns[column].numbers = nullptr;
    block.last_row = start;
    ++row;
  }
  block.rows = row - block.first;
}

void CsvFile::fail_row(const char* start, const Place& asked_at) const {
  CsvCursor cursor({start, text_.view.data() + text_.view.size()}, separator());
  std::vector<RawCell> cells;
  cursor.row(cells);
  Diagnostic diagnostic{Severity::error, {}, {}, {}, {asked_at.excerpt("the table is read here")}};
  const auto unclosed = std::ranges::find_if(cells, &RawCell::unclosed);
  const bool is_long = cells.size() > headers().size();
  if (unclosed != cells.end()) {
    diagnostic.message = format("a quote in {} is never closed", name_);
    diagnostic.help = "close it, or double a quote that is part of the text";
    diagnostic.place = locate(unclosed->text);
  } else {
    diagnostic.message =
        format("this row of {} has {}, but the header has {}", name_, counted(cells.size(), "cell"), named_width_);
    diagnostic.help =
        is_long ? "put a cell that holds the separator, such as a number with a decimal comma, in double quotes"
                : "fill in the missing cells, or delete the line if it is a note";
    diagnostic.place = locate(is_long ? cells[headers().size()].text : cells.back().text);
  }
  throw Failure(std::move(diagnostic));
}

std::string CsvFile::spelled(std::size_t row, std::size_t column) const {
  return spell_short_decimal((*plain_[column])[row], decimals_[column][row]);
}

Texts CsvFile::texts(std::size_t column) const {
  Texts texts;
  texts.reserve(rows_);
  for (std::size_t row = 0; !has_text() && row < rows_; ++row) texts.push_back(spelled(row, column));
  std::vector<RawCell> cells;
  std::string buffer;
  const bool ends_plainly = !has_quotes_ && !has_lone_return(layout_.body);
  for (CsvCursor cursor(layout_.body, separator()); !cursor.done();) {
    const std::string_view filled = ends_plainly ? cursor.filled_cell_of_row(column, buffer) : std::string_view();
    if (!filled.empty()) {
      texts.push_back(filled);
    } else if (cursor.row(cells)) {
      texts.push_back(column < cells.size() ? cells[column].content(buffer) : "");
    }
  }
  return texts;
}

std::optional<lang::Excerpt> CsvFile::swallowing_cell() const {
  return swallowing_cell_.empty() ? std::nullopt : std::optional(locate(swallowing_cell_));
}

std::vector<std::string> CsvFile::last_row() const {
  std::vector<RawCell> cells;
  if (last_row_ != nullptr) CsvCursor({last_row_, text_.view.data() + text_.view.size()}, separator()).row(cells);
  std::vector<std::string> contents;
  std::string buffer;
  contents.reserve(cells.size());
  for (const RawCell& cell : cells) contents.emplace_back(cell.content(buffer));
  for (std::size_t column = 0; column < decimals_.size(); ++column) contents.push_back(spelled(rows_ - 1, column));
  return contents;
}

lang::Excerpt CsvFile::locate_spelled(std::size_t row, std::size_t column) const {
  std::string line;
  lang::Span span;
  for (std::size_t c = 0; c < decimals_.size(); ++c) {
    if (c > 0) line += separator();
    const std::size_t begin = line.size();
    line += spelled(row, c);
    if (c == column) span = {begin, line.size()};
  }
  lang::Excerpt excerpt = lang::excerpt(lang::Source(std::move(line), name_), span);
  excerpt.line = first_line_ + row;
  return excerpt;
}

lang::Excerpt CsvFile::locate(std::size_t row, std::size_t column) const {
  if (!has_text()) return locate_spelled(row, column);
  CsvCursor cursor(layout_.body, separator());
  std::vector<RawCell> cells;
  for (std::size_t r = 0; r <= row; ++r) cursor.row(cells);
  return locate(cells[std::min(column, cells.size() - 1)].text);
}

lang::Excerpt CsvFile::locate(std::string_view part) const {
  const std::string_view text = text_.view;
  const auto offset = static_cast<std::size_t>(part.data() - text.data());
  const std::size_t begin = text.substr(0, offset).find_last_of("\r\n") + 1;
  const lang::Source line(std::string(text.substr(begin, text.find_first_of("\r\n", offset) - begin)), name_);
  lang::Excerpt excerpt = lang::excerpt(line, {offset - begin, offset - begin + part.size()});
  excerpt.line = count_line_ends(text.substr(0, begin)) + 1;
  return excerpt;
}

}  // namespace sep::runtime
