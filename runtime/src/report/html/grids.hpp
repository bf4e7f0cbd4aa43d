#pragma once

#include "report/grid.hpp"

namespace sep::runtime::html {

enum class Layers : std::uint8_t { stacked, lines };

/// A chart of the rows along the columns. Of many rows, the largest are drawn.
std::string timeline(const Grid& grid, Layers layers, const std::string& description);

/// A shaded table if it is small, or else a heat map.
std::string grid_picture(const Grid& grid, const std::string& description);

}  // namespace sep::runtime::html
