#include "report/text_grid.hpp"

#include <ostream>

#include "report/text_table.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_grid_rows = 40;
constexpr std::size_t grid_rows_when_long = 12;
constexpr std::size_t longest_key = 24;
constexpr std::size_t room_for_sums = 12;

std::string grid_figure(double value) {
  constexpr double whole_from = 1e5;
  constexpr double whole_below = 1e12;
  return std::isnan(value)                                                ? ""
         : std::abs(value) >= whole_from && std::abs(value) < whole_below ? format("{:.0f}", value)
                                                                          : show(value, 6);
}

/// The top left corner of a grid that fits a terminal.
struct Corner {
  Corner(Grid whole, const std::string& name) : grid(std::move(whole)) {
    title = grid.rows.name.empty() || grid.columns.name.empty()
                ? shortened(name, longest_key)
                : shortened(format("{}: {} \\ {}", name, grid.rows.name, grid.columns.name), 40);
    rows = grid.rows.size() <= most_grid_rows ? grid.rows.size() : grid_rows_when_long;
    columns = columns_within(text_width);
    if (is_cut()) columns = columns_within(text_width - room_for_sums);
  }

  [[nodiscard]] bool is_cut() const { return rows < grid.rows.size() || columns < grid.columns.size(); }

  [[nodiscard]] std::size_t columns_within(std::size_t room) const {
    std::size_t used = title.size();
    for (std::size_t r = 0; r < rows; ++r) used = std::max(used, std::min(grid.rows.label(r).size(), longest_key));
    for (std::size_t c = 0; c < grid.columns.size(); ++c) {
      std::size_t width = std::min(grid.columns.label(c).size(), longest_key);
      for (std::size_t r = 0; r < rows; ++r) width = std::max(width, grid_figure(grid.at(r, c)).size());
      used += width + 2;
      if (used > room) return std::max<std::size_t>(c, 1);
    }
    return grid.columns.size();
  }

  Grid grid;
  std::string title;
  std::size_t rows = 0;
  std::size_t columns = 0;
};

void write_corner(std::ostream& out, const Corner& corner, bool with_sums, const Style& style) {
  const Grid& grid = corner.grid;
  Doubles row_sums(grid.rows.size() + 1, 0);
  Doubles column_sums(grid.columns.size(), 0);
  for (std::size_t k = 0; with_sums && k < grid.cells.size(); ++k) {
    for (double* sum : {&row_sums[k / column_sums.size()], &column_sums[k % column_sums.size()], &row_sums.back()})
      *sum += finite_or(grid.cells[k], 0);
  }
  const auto line = [&](std::string first, auto cell, std::string last) {
    std::vector<std::string> cells{std::move(first)};
    for (std::size_t c = 0; c < corner.columns; ++c) cells.push_back(cell(c));
    cells.push_back(with_sums ? std::move(last) : "");
    return cells;
  };
  const std::string alignment = "l" + std::string(corner.columns + 1, 'r');
  TextTable table(
      line(
          corner.title, [&](std::size_t c) { return shortened(grid.columns.label(c), longest_key); }, "(all)"),
      alignment);
  for (std::size_t r = 0; r < corner.rows; ++r) {
    table.add(line(
        shortened(grid.rows.label(r), longest_key), [&](std::size_t c) { return grid_figure(grid.at(r, c)); },
        grid_figure(row_sums[r])));
  }
  if (with_sums)
    table.add(line(
        "(all)", [&](std::size_t c) { return grid_figure(column_sums[c]); }, grid_figure(row_sums.back())));
  table.write(out, style);
}

}  // namespace

bool write_grid(std::ostream& out, const Grid& grid, const std::string& name, bool adds_up, const Style& style) {
  Corner corner(grid, name);
  if (corner.is_cut()) {
    Corner turned(grid.transposed(), name);
    if (turned.rows * turned.columns > 3 * corner.rows * corner.columns / 2 || !turned.is_cut())
      corner = std::move(turned);
  }
  write_corner(out, corner, adds_up && corner.is_cut(), style);
  if (!corner.is_cut()) return false;
  out << format("... {} of {}, and {} of {}\n", corner.rows, counted(corner.grid.rows.size(), "row"), corner.columns,
                counted(corner.grid.columns.size(), "column"));
  return true;
}

}  // namespace sep::runtime
