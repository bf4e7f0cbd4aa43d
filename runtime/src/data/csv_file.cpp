#include "data/csv_file.hpp"

#include <fast_float/fast_float.h>

#include <atomic>
#include <cstring>

#include "core/parallel.hpp"
#include "data/cell_number.hpp"
#include "data/csv_cursor.hpp"

namespace sep::runtime {

/// Whole rows that one thread reads.
struct CsvFile::Block {
  std::string_view text;
  std::size_t first = 0;  ///< where its rows go, if no earlier block has blank lines
  std::size_t rows = 0;   ///< at first, an upper bound
  const char* last_row = nullptr;
  std::string_view swallowing_cell;
  std::vector<char> is_plain;
};

namespace {

constexpr std::size_t block_bytes = std::size_t{1} << 20U;

std::size_t count_of(std::string_view text, char wanted) {
  std::size_t count = 0;
  for (std::size_t at = text.find(wanted); at != std::string_view::npos; at = text.find(wanted, at + 1)) ++count;
  return count;
}

std::size_t count_line_ends(std::string_view text) {
  std::size_t count = count_of(text, '\n');
  for (std::size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    count += text.substr(at + 1, 1) != "\n" ? 1U : 0U;
  }
  return count;
}

bool holds_a_row(std::string_view cell, char separator, std::size_t width) {
  const std::size_t line_end = cell.find_first_of("\r\n");
  return width > 2 && line_end != std::string_view::npos && count_of(cell.substr(line_end), separator) + 1 >= width;
}

/// Most cells are a few digits and a point. Such a number is one exact integer over another, so it rounds correctly.
/// Returns where it ends, or null for anything else.
const char* read_short_decimal(const char* at, const char* end, double& value) {
  static constexpr std::array<double, 16> tens{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  std::uint64_t digits = 0;
  const auto read_digits = [&] {
    const char* first = at;
    for (; at != end && *at >= '0' && *at <= '9'; ++at) digits = 10 * digits + static_cast<unsigned>(*at - '0');
    return static_cast<std::size_t>(at - first);
  };
  const std::size_t whole = read_digits();
  const bool has_point = at != end && *at == '.';
  at += has_point ? 1 : 0;
  const std::size_t decimals = has_point ? read_digits() : 0;
  if (whole == 0 || whole + decimals >= tens.size()) return nullptr;
  value = static_cast<double>(static_cast<std::int64_t>(digits)) / tens[decimals];
  return at;
}

/// Reads a cell that is nothing but a finite number. Otherwise leaves the cursor where it was.
bool read_plain_cell(CsvCursor& cursor, double& value) {
  const char* begin = cursor.position();
  const char* end = read_short_decimal(begin, cursor.end(), value);
  if (end == nullptr || !cursor.ends_cell(end)) {
    const auto read = fast_float::from_chars(begin, cursor.end(), value);
    end = read.ptr;
    if (read.ec != std::errc() || !cursor.ends_cell(end)) return false;
  }
  if (!(std::abs(value) < 1e15) || *begin == '0') [[unlikely]] {
    if (!std::isfinite(value) || looks_like_code({begin, end})) return false;
  }
  cursor.skip_to(end);
  return true;
}

}  // namespace

CsvFile::CsvFile(Bytes text, std::string name, const Place& asked_at, unsigned threads)
    : text_(std::move(text)),
      name_(std::move(name)),
      layout_(detect_layout(text_.view)),
      named_width_(headers().size()) {
  if (headers().empty()) fail(asked_at, format("{} is empty", name_), "it needs a header row, and a row for each item");
  while (named_width_ > 0 && headers()[named_width_ - 1].empty()) --named_width_;
  std::vector<Block> blocks = cut_into_blocks(threads);
  const std::size_t most_rows =
      checked_count(static_cast<double>(blocks.back().first + blocks.back().rows), asked_at, "rows");
  std::vector<Doubles> columns(named_width_);
  for (Doubles& column : columns) column.resize(most_rows);
  solvers::run_tasks(blocks.size(), threads, [&](std::size_t b) { scan(blocks[b], columns, asked_at); });

  for (const Block& block : blocks) {
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (block.is_plain[c] == 0) columns[c] = {};
      if (columns[c].empty() || block.first == rows_) continue;
      std::memmove(columns[c].data() + rows_, columns[c].data() + block.first, block.rows * sizeof(double));
    }
    rows_ += block.rows;
    if (block.rows > 0) last_row_ = block.last_row;
  }
  swallowing_cell_ = blocks[0].swallowing_cell;
  plain_.resize(headers().size());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].empty()) continue;
    columns[c].resize(rows_);
    plain_[c] = Column(std::move(columns[c]));
  }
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

void CsvFile::scan(Block& block, std::vector<Doubles>& columns, const Place& asked_at) const {
  block.is_plain.assign(columns.size(), 1);
  std::size_t row = block.first;
  std::vector<std::size_t> odd_cells;
  for (CsvCursor cursor(block.text, separator()); !cursor.done();) {
    const char* start = cursor.position();
    std::size_t width = 0;
    bool blank = true;
    odd_cells.clear();
    for (bool more = true; more; more = cursor.next_cell(), ++width) {
      const bool wanted = width < columns.size() && block.is_plain[width] != 0;
      if (wanted && read_plain_cell(cursor, columns[width][row])) {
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
    for (const std::size_t column : odd_cells) block.is_plain[column] = 0;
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

Texts CsvFile::texts(std::size_t column) const {
  Texts texts;
  std::vector<RawCell> cells;
  std::string buffer;
  for (CsvCursor cursor(layout_.body, separator()); cursor.row(cells);) {
    texts.push_back(column < cells.size() ? cells[column].content(buffer) : "");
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
  return contents;
}

lang::Excerpt CsvFile::locate(std::size_t row, std::size_t column) const {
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
