#pragma once

// Most cells are a few digits and a point. Such a number is one exact integer over another, so it is read with one
// division, and its value and its count of decimals give back its text exactly.

#include <array>
#include <charconv>
#include <cstdint>
#include <string>

namespace sep::runtime {

/// Returns where the number ends, or null for anything else, such as `007`, `5.`, `-0` or more than 15 digits.
inline const char* read_short_decimal(const char* at, const char* end, double& value, std::uint8_t& decimals) {
  static constexpr std::array<double, 16> tens{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const auto skip = [&](char wanted) {
    const bool found = at != end && *at == wanted;
    at += found ? 1 : 0;
    return found;
  };
  std::uint64_t digits = 0;
  const auto read_digits = [&] {
    const char* first = at;
    for (; at != end && *at >= '0' && *at <= '9'; ++at) digits = 10 * digits + static_cast<unsigned>(*at - '0');
    return static_cast<std::size_t>(at - first);
  };
  const bool negative = skip('-');
  const char* first = at;
  const std::size_t before = read_digits();
  const bool has_point = skip('.');
  const std::size_t after = has_point ? read_digits() : 0;
  if (before == 0 || before + after >= tens.size() || (before > 1 && *first == '0')) return nullptr;
  if ((has_point && after == 0) || (negative && digits == 0)) return nullptr;
  const auto whole = static_cast<std::int64_t>(digits);
  value = static_cast<double>(negative ? -whole : whole) / tens[after];
  decimals = static_cast<std::uint8_t>(after);
  return at;
}

inline std::string spell_short_decimal(double value, std::uint8_t decimals) {
  std::array<char, 24> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::fixed, decimals).ptr};
}

}  // namespace sep::runtime
