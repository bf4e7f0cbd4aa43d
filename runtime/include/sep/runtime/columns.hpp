#pragma once

// Data in bulk, for hosts that keep it in columns. Nothing here owns a cell unless it says so.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace sep::runtime {

/// UTF-8 cells side by side: cell i is `letters` from `starts[i]` to `starts[i + 1]`.
struct TextCells {
  std::string_view letters;
  std::span<const std::size_t> starts;
};

/// Its cells mean what they would in a file. NaN and empty text are blank cells.
struct ColumnView {
  std::string name;
  std::variant<std::span<const double>, TextCells> cells;
};

/// One dimension of an array. Without keys, its members are matched by their position.
struct Axis {
  std::size_t size = 0;
  std::vector<ColumnView> keys;  ///< several make tuples
};

/// One place in the subscripts of an indexed name.
struct KeyColumn {
  std::string name;  ///< of its key column or set; may be empty
  /// The keys that it can have. The text is valid for as long as the Result.
  std::variant<std::vector<double>, TextCells> keys;
  std::vector<std::size_t> members;  ///< each member's position among those; empty if member i has key i
};

enum class Quantity { value, price, lower, upper, marginal };

/// One quantity for every member of a name. A name without an index has no keys.
struct Series {
  std::vector<double> values;
  std::vector<KeyColumn> keys;
};

}  // namespace sep::runtime
