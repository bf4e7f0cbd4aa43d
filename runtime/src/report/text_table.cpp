#include "report/text_table.hpp"

#include <ostream>

#include "lang/utf8.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// East Asian characters take two columns, and combining accents none.
std::size_t columns_taken(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const auto [c, bytes] = lang::utf8::first(text);
    const bool wide =
        (c >= 0x2E80 && c < 0xA4D0) || (c >= 0xAC00 && c < 0xD7A4) || (c >= 0xFF01 && c < 0xFF61) || c >= 0x1F300;
    width += wide ? 2 : c >= 0x300 && c < 0x370 ? 0 : 1;
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return width;
}

}  // namespace

std::string styled(std::string_view text, std::string_view code, const Style& style) {
  return style.colour ? format("\x1b[{}m{}\x1b[0m", code, text) : std::string(text);
}

void TextTable::add(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = lang::printable(cell);
  cells.resize(alignment_.size());
  rows_.push_back(std::move(cells));
}

void TextTable::write(std::ostream& out, const Style& style) const {
  std::vector<std::size_t> widths(alignment_.size());
  for (std::size_t r = rows_.size(); r-- > 0;) {
    for (std::size_t c = 0; c < widths.size(); ++c) {
      if (r > 0 || widths[c] > 0) widths[c] = std::max(widths[c], columns_taken(rows_[r][c]));
    }
  }
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    for (std::size_t c = 0; c < widths.size(); ++c) {
      if (widths[c] == 0) continue;
      const std::string padding(widths[c] - columns_taken(row[c]), ' ');
      line += (alignment_[c] == 'l' ? row[c] + padding : padding + row[c]) + "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    out << (&row == rows_.data() ? styled(line, "2", style) : line) << '\n';
  }
}

}  // namespace sep::runtime
