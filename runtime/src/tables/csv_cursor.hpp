#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "support/words.hpp"

namespace sep::runtime {

/// Whether a spreadsheet could run this text as a formula. Such a cell is written after an apostrophe, which reading
/// takes off again.
inline bool needs_formula_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

/// A cell as it stands in the file.
struct RawCell {
  std::string_view text;  ///< with its quotes and padding
  bool quoted = false;
  bool unclosed = false;  ///< its quote runs to the end of the file, or is followed by more text

  /// Without quotes or outer spaces. `buffer` holds it if that takes a copy.
  [[nodiscard]] std::string_view content(std::string& buffer) const { return is_bare() ? text : unwrapped(buffer); }
  [[nodiscard]] bool is_blank() const {
    std::string buffer;
    return !is_bare() && unwrapped(buffer).empty();
  }

 private:
  /// As most cells are: with a letter, a digit or a sign at either end.
  [[nodiscard]] bool is_bare() const {
    const auto is_plain = [](char c) { return c > '\'' && c < 0x7F; };
    return !text.empty() && is_plain(text.front()) && is_plain(text.back());
  }
  [[gnu::noinline]] [[nodiscard]] std::string_view unwrapped(std::string& buffer) const {
    const std::string_view bare = trimmed(text);
    std::string_view inside = quoted ? trimmed(bare.substr(1, bare.size() - 2)) : bare;
    if (inside.starts_with('\'') && needs_formula_guard(inside)) inside.remove_prefix(1);
    if (!quoted || inside.find('"') == std::string_view::npos) return inside;
    buffer.clear();
    for (std::size_t i = 0; i < inside.size(); i += inside[i] == '"' ? 2U : 1U) buffer += inside[i];
    return buffer;
  }
};

inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/// Walks through delimited text cell by cell.
class CsvCursor {
 public:
  CsvCursor(std::string_view text, char separator) : at_(text.data()), end_(at_ + text.size()), separator_(separator) {}

  [[nodiscard]] bool done() const { return at_ == end_; }
  [[nodiscard]] const char* position() const { return at_; }
  [[nodiscard]] const char* end() const { return end_; }
  [[nodiscard]] bool ends_cell(const char* at) const { return at == end_ || *at == separator_ || is_line_end(*at); }
  void skip_to(const char* at) { at_ = at; }

  /// Reads a cell, and stops at its end.
  RawCell cell() {
    const char* begin = at_;
    while (at_ != end_ && *at_ == ' ') ++at_;
    if (at_ != end_ && *at_ == '"') return quoted_cell(begin);
    at_ = cell_end(at_);
    return {{begin, at_}};
  }

  /// Steps over the end of a cell. Returns whether its row has another.
  bool next_cell() {
    if (at_ == end_) return false;
    const char c = *at_++;
    if (c == '\r' && at_ != end_ && *at_ == '\n') ++at_;
    return !is_line_end(c);
  }

  /// Reads the next row that is not blank. Returns whether there was one.
  bool row(std::vector<RawCell>& cells) {
    while (!done()) {
      cells.assign(1, cell());
      while (next_cell()) cells.push_back(cell());
      for (const RawCell& each : cells) {
        if (!each.is_blank()) return true;
      }
    }
    return false;
  }

  /// For text without quotes, whose lines end in a line feed: reads a whole row for the sake of one cell. If that is
  /// blank, it stays where it is.
  std::string_view filled_cell_of_row(std::size_t column, std::string& buffer) {
    const char* begin = at_;
    const char* end = cell_end(begin);
    for (; column > 0; --column, end = cell_end(begin)) {
      if (end == end_ || *end != separator_) return {};
      begin = end + 1;
    }
    const std::string_view content = RawCell{{begin, end}}.content(buffer);
    const std::string_view rest(end, end_);
    const std::size_t line_end = rest.find('\n');
    if (!content.empty()) at_ = line_end == std::string_view::npos ? end_ : end + line_end + 1;
    return content;
  }

 private:
  /// Looks at eight bytes at a time, as the processor cannot predict how long a cell is.
  [[nodiscard]] const char* cell_end(const char* at) const {
    constexpr std::uint64_t each_byte = 0x0101010101010101U;
    for (std::uint64_t word = 0; std::endian::native == std::endian::little && end_ - at >= 8; at += 8) {
      std::memcpy(&word, at, sizeof word);
      const auto matches = [&](char c) {
        const std::uint64_t difference = word ^ static_cast<unsigned char>(c) * each_byte;
        return (difference - each_byte) & ~difference;
      };
      const std::uint64_t ends = (matches(separator_) | matches('\n') | matches('\r')) & 0x80 * each_byte;
      if (ends != 0) return at + std::countr_zero(ends) / 8;
    }
    while (!ends_cell(at)) ++at;
    return at;
  }

  RawCell quoted_cell(const char* begin) {
    const char* opening = at_;
    for (++at_; at_ != end_; ++at_) {
      if (*at_ != '"') continue;
      if (++at_ != end_ && *at_ == '"') continue;
      while (at_ != end_ && *at_ == ' ') ++at_;
      if (ends_cell(at_)) return {{begin, at_}, true};
      break;
    }
    // Text such as `"Big" plant` is merely quoted in part; anything else has lost its closing quote.
    const bool in_part =
        at_ != end_ && std::none_of(opening, at_, [&](char c) { return c == separator_ || is_line_end(c); });
    at_ = opening;
    while (!ends_cell(at_)) ++at_;
    return {{begin, at_}, false, !in_part};
  }

  const char* at_;
  const char* end_;
  char separator_;
};

}  // namespace sep::runtime
