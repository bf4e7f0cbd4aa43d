#pragma once

// Most cells are a few digits and a point. Such a number is one exact integer over another, so it is read with one
// division, and its value and its count of decimals give back its text exactly.

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <string>

namespace sep::runtime {

inline constexpr std::array<std::int64_t, 16> powers_of_ten = [] {
  std::array<std::int64_t, 16> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

/// Appends the digits at `at` to `number`, and returns where they end.
inline const char* read_digits(const char* at, const char* end, std::uint64_t& number) {
  for (; at != end && *at >= '0' && *at <= '9'; ++at) number = 10 * number + static_cast<unsigned>(*at - '0');
  return at;
}

/// The same, with no branch on how many there are among the first eight, which the processor could not predict.
inline const char* read_many_digits(const char* at, const char* end, std::uint64_t& number) {
  constexpr std::uint64_t each_byte = 0x0101010101010101U;
  std::uint64_t word = 0;
  if (std::endian::native != std::endian::little || end - at < 8) return read_digits(at, end, number);
  std::memcpy(&word, at, sizeof word);
  word ^= '0' * each_byte;
  const std::uint64_t above_nine = (word | (word + 0x76 * each_byte)) & (0x80 * each_byte);
  const auto count = static_cast<unsigned>(std::countr_zero(above_nine)) / 8;
  if (count == 0) return at;
  // Neighbours join into pairs, fours and then all eight.
  word <<= 64 - 8 * count;
  word = (10 * word + (word >> 8U)) & 0x00FF00FF00FF00FFU;
  word = (100 * word + (word >> 16U)) & 0x0000FFFF0000FFFFU;
  word = (10'000 * word + (word >> 32U)) & 0xFFFFFFFFU;
  number = number * static_cast<std::uint64_t>(powers_of_ten[count]) + word;
  return count < 8 ? at + count : read_digits(at + count, end, number);
}

struct ShortDecimal {
  const char* end = nullptr;  ///< null for anything else, such as `007`, `5.`, `-0` or more than 15 digits
  double value = 0;
  std::uint8_t decimals = 0;
};

inline ShortDecimal read_short_decimal(const char* at, const char* end) {
  const bool negative = at != end && *at == '-';
  const char* first = negative ? at + 1 : at;
  std::uint64_t digits = 0;
  const char* point = read_digits(first, end, digits);
  const bool has_point = point != end && *point == '.';
  const char* last = has_point ? read_many_digits(point + 1, end, digits) : point;
  const auto before = static_cast<std::size_t>(point - first);
  const std::size_t after = has_point ? static_cast<std::size_t>(last - point - 1) : 0;
  if (before == 0 || before + after >= powers_of_ten.size() || (before > 1 && *first == '0')) return {};
  if ((has_point && after == 0) || (negative && digits == 0)) return {};
  const auto whole = static_cast<std::int64_t>(digits);
  return {last, static_cast<double>(negative ? -whole : whole) / static_cast<double>(powers_of_ten[after]),
          static_cast<std::uint8_t>(after)};
}

inline std::string spell_short_decimal(double value, std::uint8_t decimals) {
  std::array<char, 24> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::fixed, decimals).ptr};
}

}  // namespace sep::runtime
