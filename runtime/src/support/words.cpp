#include "support/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include <cmath>
#include <cstdint>
#include "lang/utf8.hpp"
#include "support/basics.hpp"

namespace sep::runtime {
namespace {

/// Edits needed to turn one into the other, where swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before_last(b.size() + 1);
  std::vector<std::size_t> last(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(before_last, last);
    std::swap(last, row);
    row[0] = i;
    for (std::size_t k = 1; k <= b.size(); ++k) {
      row[k] = std::min({last[k] + 1, row[k - 1] + 1, last[k - 1] + (a[i - 1] == b[k - 1] ? 0 : 1)});
      if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1])
        row[k] = std::min(row[k], before_last[k - 2] + 1);
    }
  }
  return row.back();
}

char32_t lower_case(char32_t c) {
  const bool upper = (c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE && c != 0xD7) || (c >= 0x391 && c <= 0x3AB) ||
                     (c >= 0x410 && c <= 0x42F);
  return upper ? c + 0x20 : c;
}

}  // namespace

std::string show(double value, int digits) { return format("{:.{}g}", value + 0.0, digits); }

std::string show_bound(double value, double way, int digits, double size) {
  std::string text = show(value, digits);
  double shown = value;
  std::from_chars(text.data(), text.data() + text.size(), shown);
  if (!(way * (value - shown) > solvers::rounding * std::max(std::abs(value), size))) return text;
  return show(shown + way * std::pow(10, std::floor(std::log10(std::abs(value))) - digits + 1), digits);
}

std::string counted(std::size_t count, std::string_view noun) {
  return format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string listed(std::size_t count, const std::function<std::string(std::size_t)>& item, std::size_t most) {
  const std::size_t shown = count > most + 1 ? most : count;
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) text += (i == 0 ? "" : i + 1 == count ? " and " : ", ") + item(i);
  return shown == count ? text : format("{} and {} more", text, count - shown);
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
  return listed(
      items.size(), [&](std::size_t i) { return items[i]; }, most);
}

std::string_view trimmed(std::string_view text) {
  constexpr std::array<std::string_view, 9> blanks{" ",      "\t",     "\r",     "\n",    "\u00A0",
                                                   "\u202F", "\u2009", "\u200B", "\uFEFF"};
  const auto plain = [](char c) { return c > ' ' && c < 0x7F; };
  for (std::size_t size = 0; size != text.size() && !text.empty() && !(plain(text.front()) && plain(text.back()));) {
    size = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string folded(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, bytes] = lang::utf8::first(text);
    const char32_t lower = lower_case(code);
    if (lower == code) {
      result += text.substr(0, std::max<std::size_t>(bytes, 1));
    } else if (bytes == 1) {
      result += static_cast<char>(lower);
    } else {
      result += {static_cast<char>(0xC0U | (lower >> 6U)), static_cast<char>(0x80U | (lower & 0x3FU))};
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return result;
}

std::string shortened(std::string_view text, std::size_t most) {
  std::string line;
  for (const char c : text) {
    const bool blank = c == ' ' || c == '\t' || c == '\r' || c == '\n';
    if (line.size() >= most && !lang::utf8::continues(c)) return line + "...";
    if (!blank || !line.ends_with(' ')) line += blank ? ' ' : c;
  }
  return line;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates, std::string otherwise) {
  constexpr std::size_t longest = 100;
  const std::string wanted = folded(word.substr(0, longest));
  std::size_t least = std::max<std::size_t>(wanted.size() / 3, 1) + 1;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = edit_distance(wanted, folded(candidate.substr(0, longest)));
    if (distance >= least || distance >= std::max(wanted.size(), candidate.size())) continue;
    least = distance;
    otherwise = format("did you mean `{}`?", candidate);
  }
  return otherwise;
}

}  // namespace sep::runtime
