#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

namespace sep::lang::utf8 {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  ///< 0 where the text is empty or not valid UTF-8
};

inline bool continues(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

inline Character first(std::string_view text) {
  if (text.empty()) return {};
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC2 || lead > 0xF4) return {};
  const std::size_t bytes = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < bytes) return {};
  char32_t code = lead & (0x7FU >> bytes);
  for (std::size_t i = 1; i < bytes; ++i) {
    if (!continues(text[i])) return {};
    code = (code << 6U) | (static_cast<unsigned char>(text[i]) & 0x3FU);
  }
  const bool overlong = (bytes == 3 && code < 0x800) || (bytes == 4 && code < 0x10000);
  if (overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  return {code, bytes};
}

inline std::size_t length(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), [](char c) { return !continues(c); }));
}

/// The start of the character that holds byte `offset`.
inline std::size_t align(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && continues(text[offset])) --offset;
  return offset;
}

/// Whether a name may start with this: any character outside the blocks of symbols and punctuation.
inline bool is_letter(char32_t c) {
  if (c < 0x80) return c == '_' || ((c | 0x20U) >= 'a' && (c | 0x20U) <= 'z');
  if (c < 0xC0) return c == 0xAA || c == 0xB5 || c == 0xBA;
  if (c >= 0x2000 && c < 0x2C00) return (c >= 0x2080 && c < 0x20A0) || (c >= 0x2100 && c < 0x2150);
  const bool punctuation = (c >= 0x3000 && c < 0x3005) || (c >= 0xFE00 && c < 0xFF21) || (c >= 0xFFF0 && c <= 0xFFFF);
  return c != 0xD7 && c != 0xF7 && c != 0x37E && !punctuation;
}

}  // namespace sep::lang::utf8
