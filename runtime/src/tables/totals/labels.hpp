#pragma once

#include <cstdint>
#include <string_view>

namespace sep::runtime {

/// How much a row's label suggests that it sums up others.
enum class Wording : std::uint8_t {
  none,
  hint,     ///< blank, or such as "All" or "World", which an item can be called too
  part,     ///< such as "North Total" or "Total Energies"
  summary,  ///< nothing but "Total" or the like, or a note
};

Wording wording_of(std::string_view label);

/// Whether the label starts with a word that is sure enough to refuse a last row that also adds up.
bool starts_as_total(std::string_view label);
/// Such as "* provisional", "1) estimate" or "Notes".
bool starts_as_footnote(std::string_view label);

/// Whether a cell stands for a missing number, as "n/a" does.
bool is_missing_mark(std::string_view cell);

}  // namespace sep::runtime
