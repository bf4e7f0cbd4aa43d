#pragma once

#include <string_view>

#include "support/basics.hpp"

namespace sep::runtime {

/// A number as programs write it, filling all of `text`; otherwise NaN.
double read_plain_number(std::string_view text);

/// What a cell means under each decimal mark; NaN where it is no number that way.
struct Readings {
  double with_point = not_a_number;
  double with_comma = not_a_number;
  std::string_view currency;

  [[nodiscard]] bool only_point() const { return !std::isnan(with_point) && std::isnan(with_comma); }
  [[nodiscard]] bool only_comma() const { return std::isnan(with_point) && !std::isnan(with_comma); }
  [[nodiscard]] bool ambiguous() const { return with_point < with_comma || with_point > with_comma; }
};

/// A quick test that rules out most names: it starts with a letter, and with no currency or `inf`.
bool starts_as_word(std::string_view text);

/// Reads a number as spreadsheets show it: with thousands separators, a currency, a percent sign or brackets.
Readings read_cell(std::string_view text);

/// Whether this is digits that a number would not keep: a leading zero, or more than a double holds.
bool looks_like_code(std::string_view text);

}  // namespace sep::runtime
