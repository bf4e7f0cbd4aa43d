#include "support/digits.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace sep::runtime {
namespace {

// A result table is mostly numbers of everyday size. For those, 128 bits hold every product exactly, which takes half
// the time of the libraries' general methods.
constexpr double least_everyday = 1e-4;
constexpr double largest_everyday = 1e15;

/// digits / 10^places
struct PlainDecimal {
  std::uint64_t digits;
  unsigned places;
};

/// For an everyday size. It has so many places that neighbouring doubles are 1 to 10 units apart. So at most one
/// multiple of ten reads back as this number; if none does, the nearest whole number is the shortest.
PlainDecimal shortest_decimal(double size) {
  __extension__ using Wide = unsigned __int128;
  static constexpr std::array<std::uint64_t, 21> powers_of_five = [] {
    std::array<std::uint64_t, 21> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 5 * powers[i - 1];
    return powers;
  }();
  constexpr std::uint64_t leading_bit = std::uint64_t{1} << 52U;
  const auto bits = std::bit_cast<std::uint64_t>(size);
  const auto binary_places = static_cast<unsigned>(1075 - (bits >> 52U));
  const unsigned places = (binary_places * 1233 >> 12U) + 1;  // times log10(2), rounded up
  const unsigned shift = binary_places - places;
  const std::uint64_t unit = std::uint64_t{1} << shift;
  const std::uint64_t spacing = powers_of_five[places];
  const Wide scaled = Wide{leading_bit | bits % leading_bit} * spacing;
  const auto whole = static_cast<std::uint64_t>(scaled >> shift);
  const std::uint64_t fraction = static_cast<std::uint64_t>(scaled) & (unit - 1);
  const std::uint64_t ten = (whole + 5) / 10 * 10;
  const auto miss = static_cast<std::int64_t>((ten - whole) * unit - fraction);
  const std::uint64_t nearest = whole + (2 * fraction + whole % 2 > unit ? 1 : 0);
  // Either is as likely, so a branch would often be mispredicted.
  const auto ten_serves = static_cast<std::uint64_t>(2 * static_cast<std::uint64_t>(std::abs(miss)) < spacing);
  return {nearest + ten_serves * (ten - nearest), places};
}

/// A digit in each byte, the first in the lowest.
[[gnu::always_inline]] inline std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10'000 | (number % 10'000) << 32U;
  const std::uint64_t hundreds = (fours * 10'486 >> 20U) & 0x0000007F0000007FU;
  const std::uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16U;
  const std::uint64_t tens = (pairs * 103 >> 10U) & 0x000F000F000F000FU;
  return tens | (pairs - 10 * tens) << 8U;
}

/// For an everyday size that is not whole. All 16 or 17 digits are stored so that the fraction lands in its place. The
/// whole part and the point then overwrite the others.
char* write_decimal(char* out, double size) {
  constexpr std::uint64_t zeros = 0x3030303030303030U;
  constexpr std::uint64_t eight = 100'000'000;
  const auto [digits, places] = shortest_decimal(size);
  const std::uint64_t head = digits / (eight * eight);
  const std::uint64_t middle = eight_digits(digits / eight - head * eight);
  const std::uint64_t tail = eight_digits(digits % eight);
  char* end = out + 1 + std::max(head != 0 ? 17U : 16U, places + 1);
  const auto store = [](char* at, std::uint64_t word) { std::memcpy(at, &word, sizeof word); };
  store(out, zeros);
  end[-17] = static_cast<char>('0' + head);
  store(end - 16, zeros | middle);
  store(end - 8, zeros | tail);
  const auto whole = static_cast<std::int64_t>(size);
  *out = static_cast<char>('0' + whole);
  *(whole < 10 ? out + 1 : std::to_chars(out, end, whole).ptr) = '.';
  return end - (std::countl_zero(tail) + (tail == 0 ? std::countl_zero(middle) : 0)) / 8;
}

}  // namespace

char* write_exact(char* out, double value) {
  const double size = std::abs(value);
  if (size < largest_everyday && static_cast<double>(static_cast<std::int64_t>(value)) == value)
    return std::to_chars(out, out + longest_exact, static_cast<std::int64_t>(value)).ptr;
  if (std::endian::native != std::endian::little || !(size >= least_everyday && size < largest_everyday))
    return fmt::format_to(out, FMT_COMPILE("{}"), value);
  *out = '-';
  return write_decimal(out + (value < 0 ? 1 : 0), size);
}

std::string exact(double value) {
  std::array<char, longest_exact> digits{};
  return {digits.data(), write_exact(digits.data(), value)};
}

}  // namespace sep::runtime
