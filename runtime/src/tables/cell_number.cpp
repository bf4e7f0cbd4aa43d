#include "tables/cell_number.hpp"

#include <fast_float/fast_float.h>

#include <array>
#include <string>

#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr auto currencies =
    std::to_array<std::string_view>({"US$", "R$",  "A$",  "C$",  "$",   "€",   "£",   "¥",   "￥",  "₹",   "₩",   "₽",
                                     "₺",   "₪",   "₫",   "₴",   "฿",   "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR",
                                     "CAD", "AUD", "SEK", "NOK", "DKK", "PLN", "kr.", "kr",  "zł",  "Kč"});
constexpr std::array<std::string_view, 3> minus_signs{"-", "−", "–"};
constexpr std::array<std::string_view, 6> neutral_groupers{" ", "\u00A0", "\u202F", "\u2009", "'", "’"};
constexpr std::size_t longest_number = 400;

bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }

/// Takes the first of `marks` that stands at either end of `text` off it.
std::string_view strip(std::string_view& text, std::span<const std::string_view> marks) {
  for (const std::string_view mark : marks) {
    if (!text.starts_with(mark) && !text.ends_with(mark)) continue;
    text = trimmed(text.starts_with(mark) ? text.substr(mark.size()) : text.substr(0, text.size() - mark.size()));
    return mark;
  }
  return {};
}

/// What surrounds the digits. Each mark may appear once, in any order: -$5, $-5, ($5), $(5), 5-.
struct Dress {
  bool has_sign = false;
  bool negative = false;
  bool percent = false;
  std::string_view currency;

  bool take_one(std::string_view& text) {
    if (text.empty() || (is_ascii_digit(text.front()) && is_ascii_digit(text.back()))) return false;
    if (currency.empty()) {
      currency = strip(text, currencies);
      if (!currency.empty()) return true;
    }
    if (!percent && !strip(text, std::array<std::string_view, 1>{"%"}).empty()) return percent = true;
    if (has_sign) return false;
    if (text.starts_with('(') && text.ends_with(')')) {
      text = trimmed(text.substr(1, text.size() - 2));
      return has_sign = negative = true;
    }
    if (text.starts_with('+')) {
      text = trimmed(text.substr(1));
      return has_sign = true;
    }
    return has_sign = negative = !strip(text, minus_signs).empty();
  }
};

/// Moves the whole part to `digits` if its groups are well formed: 1,234,567, or 12,34,567 as in India.
bool take_whole_part(std::string_view& text, char grouper, std::string& digits) {
  std::string_view used;
  for (std::size_t group = 0;; ++group) {
    const std::size_t length = static_cast<std::size_t>(std::ranges::find_if_not(text, is_ascii_digit) - text.begin());
    digits += text.substr(0, length);
    text.remove_prefix(length);
    const auto* neutral =
        std::ranges::find_if(neutral_groupers, [&](std::string_view mark) { return text.starts_with(mark); });
    const std::string_view mark = text.starts_with(grouper)           ? text.substr(0, 1)
                                  : neutral != neutral_groupers.end() ? *neutral
                                                                      : "";
    if (mark.empty()) return group == 0 || length == 3;
    const bool sized =
        group == 0 ? length >= 1 && length <= 3 && digits[0] != '0' : length == 3 || (length == 2 && mark == ",");
    if (!sized || (group > 0 && mark != used)) return false;
    used = mark;
    text.remove_prefix(mark.size());
  }
}

double read_digits(std::string_view text, char decimal, bool percent) {
  std::string plain;
  if (!take_whole_part(text, decimal == '.' ? ',' : '.', plain)) return not_a_number;
  if (text.starts_with(decimal)) {
    plain += '.';
    text.remove_prefix(1);
  }
  if (text.find_first_not_of("0123456789eE+-") != std::string_view::npos || plain.empty()) return not_a_number;
  plain += text;
  // Shifting the exponent gives the double nearest to 7%, which dividing by 100 need not.
  const bool shift = percent && plain.find_first_of("eE") == std::string::npos;
  const double value = read_plain_number(shift ? plain + "e-2" : plain);
  return percent && !shift ? value / 100 : value;
}

}  // namespace

double read_plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? finite_or(value, not_a_number) : not_a_number;
}

bool starts_as_word(std::string_view text) {
  const auto letter = [&](std::size_t k) { return k < text.size() ? text[k] | 0x20 : 0; };
  if (letter(0) < 'a' || letter(0) > 'z' || (letter(0) == 'i' && letter(1) == 'n' && letter(2) == 'f')) return false;
  if (text.size() > 1 && is_ascii_digit(text[1])) return true;
  return std::ranges::none_of(currencies,
                              [&](std::string_view mark) { return mark[0] == text[0] && text.starts_with(mark); });
}

Readings read_cell(std::string_view text) {
  if (text.size() > longest_number || starts_as_word(text)) return {};
  text = trimmed(text);
  Dress dress;
  while (dress.take_one(text)) {
  }
  const double sign = dress.negative ? -1 : 1;
  // Accounting formats show zero as a dash beside the currency.
  if (text.empty() && dress.negative && !dress.currency.empty()) return {0, 0, dress.currency};
  if (!text.empty() && !is_ascii_digit(text.front())) {
    const std::string word = folded(text);
    if (word == "inf" || word == "infinity" || word == "∞") return {sign * infinity, sign * infinity, {}};
  }
  return {sign * read_digits(text, '.', dress.percent), sign * read_digits(text, ',', dress.percent), dress.currency};
}

bool looks_like_code(std::string_view text) {
  constexpr std::size_t exact_digits = 15;
  return (text.size() > 1 && text[0] == '0' && is_ascii_digit(text[1])) ||
         (text.size() > exact_digits && std::ranges::all_of(text, is_ascii_digit));
}

}  // namespace sep::runtime
