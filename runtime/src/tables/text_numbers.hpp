#pragma once

// A column of text, read as numbers.

#include <functional>

#include "tables/cell_number.hpp"
#include "tables/field.hpp"

namespace sep::runtime {

/// How many cells can be read only with a decimal point, and how many only with a decimal comma.
struct DecimalEvidence {
  std::size_t point = 0;
  std::size_t comma = 0;

  void add(const Readings& cell) {
    point += cell.only_point() ? 1U : 0U;
    comma += cell.only_comma() ? 1U : 0U;
  }
};

struct TextNumbers {
  Column numbers;  ///< NaN where a cell is no number, or could be two
  bool numeric = true;
  char decimal = 0;  ///< the mark that most cells use; 0 if none tells
  std::string_view currency;
};

/// Whether nothing about this currency, or the lack of one, suggests a country that writes decimal commas.
inline bool goes_with_points(std::string_view currency) {
  return currency.empty() || currency == "$" || currency == "£";
}

/// `decimal` is the model's option, or 0. `uses_points` says, given the currency, whether 1.200 is safely 1.2.
TextNumbers read_numbers(const Texts& cells, char decimal, const std::function<bool(std::string_view)>& uses_points);

/// Why a cell of that column is not a number, and the mend.
std::pair<std::string, std::string> why_not_a_number(std::string_view text, const TextNumbers& column, char decimal);

}  // namespace sep::runtime
