#include "solvers/numbers.hpp"

#include <array>
#include <charconv>

namespace sep::solvers {
namespace {

/// The powers of ten that a double holds exactly.
constexpr auto exact_tens = [] {
  std::array<double, 23> tens{1};
  for (std::size_t k = 1; k < tens.size(); ++k) tens.at(k) = 10 * tens.at(k - 1);
  return tens;
}();

}  // namespace

std::optional<Decimal> short_decimal(double value) {
  constexpr int most_digits = 15;
  if (value == std::floor(value) && std::abs(value) < 1e15) return Decimal{static_cast<std::int64_t>(value), 0};
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), std::abs(value), std::chars_format::scientific).ptr;
  Decimal decimal;
  int count = 0;
  const char* next = text.data();
  for (; *next != 'e'; ++next) {
    if (*next != '.') std::tie(decimal.digits, count) = std::pair(10 * decimal.digits + (*next - '0'), count + 1);
  }
  std::from_chars(next + (next[1] == '+' ? 2 : 1), end, decimal.exponent);
  if (count > most_digits) return std::nullopt;
  return Decimal{value < 0 ? -decimal.digits : decimal.digits, decimal.exponent - (count - 1)};
}

double nearest_decimal(double value, double noise) {
  constexpr double least_spacing = 100;  // as a multiple of the noise
  if (!std::isnormal(noise) || !std::isfinite(value)) return value;
  const auto places = static_cast<int>(std::floor((-std::ilogb(least_spacing * noise) - 1) * std::log10(2.0)));
  if (static_cast<std::size_t>(std::abs(places)) >= exact_tens.size()) return std::abs(value) <= noise ? 0 : value;
  const double ten = exact_tens.at(static_cast<std::size_t>(std::abs(places)));
  const double rounded = places >= 0 ? std::nearbyint(value * ten) / ten : std::nearbyint(value / ten) * ten;
  return std::abs(rounded - value) <= noise ? rounded + 0.0 : value;
}

double decimal_sum(double a, double b) {
  const double sum = add_or_cancel(a, b);
  const bool cancels = std::abs(sum) < std::min(std::abs(a), std::abs(b));
  if (!cancels || sum == 0 || (a == std::floor(a) && b == std::floor(b))) return sum;
  return nearest_decimal(sum, epsilon * (std::abs(a) + std::abs(b)));
}

}  // namespace sep::solvers
