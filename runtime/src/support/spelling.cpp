#include "support/spelling.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "lang/utf8.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

enum class Glyph : std::uint8_t { gap, digit, letter, symbol };

bool is_accented(char32_t c) { return c >= 0xC0 && c < 0x250; }

/// A hyphen at either end is a sign or a grade. Beyond the alphabets, each character counts as a symbol.
Glyph glyph_of(char32_t c, bool is_outermost) {
  if (std::u32string_view(U" \t\r\n_.,'/\u00A0\u202F\u2019").find(c) != std::u32string_view::npos) return Glyph::gap;
  if (c == '-' && !is_outermost) return Glyph::gap;
  if (c >= '0' && c <= '9') return Glyph::digit;
  return (c >= 'a' && c <= 'z') || (c >= 0xC0 && c < 0x530) ? Glyph::letter : Glyph::symbol;
}

/// An accent, or a letter that is missing, added or swapped within a long word.
bool is_typo(std::u32string_view word, std::u32string_view meant) {
  constexpr std::size_t fewest_letters = 5;
  if (word.size() < meant.size()) std::swap(word, meant);
  const auto at = static_cast<std::size_t>(std::ranges::mismatch(word, meant).in1 - word.begin());
  if (at >= meant.size() || glyph_of(word[0], true) != Glyph::letter) return false;
  const bool is_within_long_word = at > 0 && word.size() >= fewest_letters;
  if (word.size() > meant.size()) return is_within_long_word && word.substr(at + 1) == meant.substr(at);
  if (word.substr(at + 1) == meant.substr(at + 1))
    return word.size() > 1 && is_accented(std::max(word[at], meant[at])) && std::min(word[at], meant[at]) <= 'z';
  return is_within_long_word && word[at] == meant[at + 1] && word[at + 1] == meant[at] &&
         word.substr(at + 2) == meant.substr(at + 2);
}

}  // namespace

Spelling::Spelling(std::string_view key) {
  const std::string text = folded(key);
  Glyph last = Glyph::gap;
  for (std::size_t at = 0; at < text.size();) {
    const bool is_first = at == 0;
    const auto [c, bytes] = lang::utf8::first(std::string_view(text).substr(at));
    at += std::max<std::size_t>(bytes, 1);
    const Glyph glyph = glyph_of(c, is_first || at == text.size());
    const bool starts_word = std::exchange(last, glyph) != glyph || glyph == Glyph::symbol;
    if (glyph == Glyph::gap) continue;
    if (starts_word) words_.emplace_back();
    if (starts_word && glyph == Glyph::digit) joined_ += ' ';
    words_.back() += c;
    joined_ += c;
  }
}

bool Spelling::is_slip_for(const Spelling& meant) const {
  if (joined_ == meant.joined_) return !joined_.empty();
  if (words_.size() != meant.words_.size()) return false;
  const auto [word, other] = std::ranges::mismatch(words_, meant.words_);
  return is_typo(*word, *other) && std::equal(word + 1, words_.end(), other + 1);
}

}  // namespace sep::runtime
