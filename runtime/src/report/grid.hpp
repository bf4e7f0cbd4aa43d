#pragma once

#include "report/chapters.hpp"

namespace sep::runtime {

/// How sure it is that an index stands for time.
enum class Order : std::uint8_t { none, counting, time };

/// The keys along one side of a grid, in the order of their set.
struct GridSide {
  Keys keys;
  std::string name;

  [[nodiscard]] std::size_t size() const { return keys.cells.size(); }
  [[nodiscard]] std::string label(std::size_t k) const { return keys.field->label(keys.cells[k]); }
  [[nodiscard]] Order order() const;
};

/// A family's figures by one or two indices. With one, there is a single row.
struct Grid {
  GridSide rows, columns;
  Doubles cells;  ///< row by row; NaN where the family has no member

  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return cells[row * columns.size() + column]; }
  [[nodiscard]] Grid transposed() const;
  /// With the likelier time along the columns.
  [[nodiscard]] Grid with_time_across() const { return rows.order() > columns.order() ? transposed() : *this; }
};

/// Nothing unless the chapter has `indices` of them, and fills a fair part of the grid.
std::optional<Grid> grid_of(const Outcome& outcome, const Chapter& chapter, std::size_t indices);

}  // namespace sep::runtime
