#pragma once

#include <iosfwd>

#include "report/grid.hpp"

namespace sep::runtime {

/// A terminal's lines are taken to be this long.
inline constexpr std::size_t text_width = 100;

/// Turns the grid if it then fits better. With `adds_up`, one that is cut gets the sums of its whole rows and columns.
/// Returns whether it was cut.
bool write_grid(std::ostream& out, const Grid& grid, const std::string& name, bool adds_up, const Style& style);

}  // namespace sep::runtime
