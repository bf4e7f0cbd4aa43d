#include "report/html/grids.hpp"

#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime::html {
namespace {

constexpr std::size_t most_table_columns = 13;
constexpr std::size_t most_grid_table_rows = 40;
/// A picture has no room for more; neighbours are then drawn as their mean.
constexpr std::size_t most_drawn_columns = 400;
constexpr std::size_t most_drawn_rows = 150;
constexpr int shades = 10;
constexpr std::size_t longest_tick = 16;

/// Every `stride`-th key, which stands for those up to the next.
GridSide thinned(const GridSide& side, std::size_t stride) {
  return {side.keys.gather(list_of((side.size() + stride - 1) / stride, [&](std::size_t k) { return k * stride; })),
          side.name};
}

Grid coarse(const Grid& grid, std::size_t most_rows) {
  const std::size_t down = (grid.rows.size() - 1) / most_rows + 1;
  const std::size_t across = (grid.columns.size() - 1) / most_drawn_columns + 1;
  Grid means{thinned(grid.rows, down), thinned(grid.columns, across), {}};
  means.cells.assign(means.rows.size() * means.columns.size(), 0);
  Doubles counts = means.cells;
  for (std::size_t k = 0; k < grid.cells.size(); ++k) {
    if (!std::isfinite(grid.cells[k])) continue;
    const std::size_t cell = k / grid.columns.size() / down * means.columns.size() + k % grid.columns.size() / across;
    means.cells[cell] += grid.cells[k];
    ++counts[cell];
  }
  for (std::size_t k = 0; k < counts.size(); ++k)
    means.cells[k] = counts[k] > 0 ? means.cells[k] / counts[k] : not_a_number;
  return means;
}

std::string mean_note(const Grid& drawn, const Grid& whole) {
  return drawn.cells.size() < whole.cells.size() ? "<p>Neighbours are drawn together, as their mean.</p>" : "";
}

/// As many keys as fit below a picture, each at the middle of its column.
Chart::Ticks ticks_of(const GridSide& side) {
  constexpr std::size_t letters_across = 56;
  const std::size_t length = std::min(std::max(side.label(0).size(), side.label(side.size() - 1).size()), longest_tick);
  const std::size_t stride = (side.size() - 1) / (letters_across / (length + 2)) + 1;
  Chart::Ticks ticks;
  for (std::size_t k = 0; k < side.size(); k += stride)
    ticks.emplace_back(static_cast<double>(k) + 0.5, shortened(side.label(k), longest_tick));
  return ticks;
}

struct Series {
  std::string name;
  Doubles values;
};

/// The rows to draw. In a stack, those beyond the colours are added up as the last.
std::vector<Series> series_of(const Grid& grid, Layers layers) {
  const std::size_t width = grid.columns.size();
  const auto row_of = [&](std::size_t r) { return std::span(grid.cells).subspan(r * width, width); };
  const auto weight = [&](std::size_t r) {
    double sum = 0;
    for (const double value : row_of(r)) sum += std::abs(finite_or(value, 0));
    return sum;
  };
  const bool has_rest = layers == Layers::stacked && grid.rows.size() > most_curves;
  const Indices order = grid.rows.size() <= most_curves ? Indices::run(0, grid.rows.size())
                                                        : heaviest(grid.rows.size(), grid.rows.size(), weight);
  std::vector<Series> all;
  for (std::size_t k = 0; k < std::min(order.size(), most_curves - (has_rest ? 1 : 0)); ++k)
    all.push_back({order.size() == 1 ? "" : grid.rows.label(order[k]),
                   Doubles(row_of(order[k]).begin(), row_of(order[k]).end())});
  if (!has_rest) return all;
  Series rest{format("the other {}", order.size() - all.size()), Doubles(width, 0)};
  for (std::size_t k = all.size(); k < order.size(); ++k) {
    for (std::size_t c = 0; c < width; ++c) rest.values[c] += finite_or(grid.at(order[k], c), 0);
  }
  all.push_back(std::move(rest));
  return all;
}

/// Each series' lower and upper edge. Positive values pile up from 0, and negative ones down.
std::vector<std::pair<Doubles, Doubles>> piled(const std::vector<Series>& all) {
  Doubles top(all[0].values.size(), 0);
  Doubles bottom = top;
  std::vector<std::pair<Doubles, Doubles>> edges(all.size(), {top, top});
  for (std::size_t s = 0; s < all.size(); ++s) {
    for (std::size_t c = 0; c < top.size(); ++c) {
      double& pile = all[s].values[c] < 0 ? bottom[c] : top[c];
      edges[s].first[c] = pile;
      edges[s].second[c] = pile += finite_or(all[s].values[c], 0);
    }
  }
  return edges;
}

double largest_size(const Grid& grid) {
  double largest = 0;
  for (const double value : grid.cells) largest = std::max(largest, std::abs(finite_or(value, 0)));
  return largest;
}

std::string shaded_table(const Grid& grid) {
  constexpr double darkest_percent = 40;
  const double largest = largest_size(grid);
  std::vector<std::pair<std::string, std::string_view>> header{{escaped(shortened(grid.rows.name, 30)), ""}};
  for (std::size_t c = 0; c < grid.columns.size(); ++c)
    header.emplace_back(escaped(shortened(grid.columns.label(c), 30)), "n");
  std::string rows;
  for (std::size_t r = 0; r < grid.rows.size(); ++r) {
    rows += format("<tr><td>{}</td>", escaped(shortened(grid.rows.label(r), 40)));
    for (std::size_t c = 0; c < grid.columns.size(); ++c) {
      const double value = grid.at(r, c);
      rows += std::isnan(value) ? "<td></td>"
                                : format(R"(<td class="n" style="--s:{:.0f}%{}">{}</td>)",
                                         finite_or(darkest_percent * std::abs(value) / largest, 0),
                                         value < 0 ? ";--k:var(--c1)" : "", number(value, 5));
    }
    rows += "</tr>";
  }
  return table(header, rows, "cells");
}

/// One path for each shade, in units of cells, so that a large grid makes a small page.
std::string shaded_cells(const Grid& grid, double largest) {
  const auto shade_at = [&](std::size_t r, std::size_t c) {
    const double share = finite_or(grid.at(r, c) / largest, 0);
    return static_cast<int>(std::copysign(std::ceil(std::abs(share) * shades - invisible_share), share));
  };
  std::map<int, std::string> paths;
  for (std::size_t r = 0; r < grid.rows.size(); ++r) {
    for (std::size_t c = 0, end = 0; c < grid.columns.size(); c = end) {
      while (end < grid.columns.size() && shade_at(r, end) == shade_at(r, c)) ++end;
      if (shade_at(r, c) != 0) paths[shade_at(r, c)] += format("M{0} {1}H{2}v1H{0}z", c, r, end);
    }
  }
  std::string markup;
  for (const auto& [shade, path] : paths) {
    markup += format(
        R"svg(<path class="area" style="color:var(--c{})" opacity="{:.1f}" d="{}"><title>to {}</title></path>)svg",
        shade < 0 ? 1 : 0, std::abs(shade) / double{shades}, path, number(largest * shade / shades, 3));
  }
  return markup;
}

std::string shade_legend(const Grid& grid, double largest) {
  const bool has_negatives = std::ranges::any_of(grid.cells, [](double value) { return value < 0; });
  const bool has_positives = std::ranges::any_of(grid.cells, [](double value) { return value > 0; });
  std::string legend;
  for (const double share : {-1.0, -0.5, -0.1, 0.1, 0.5, 1.0}) {
    if (share < 0 ? !has_negatives : !has_positives) continue;
    legend += format(R"svg(<span><i class="swatch" style="color:var(--c{});opacity:{}"></i>{}</span>)svg",
                     share < 0 ? 1 : 0, std::abs(share), number(share * largest, 3));
  }
  return format(R"(<div class="legend"><span>blank: 0</span>{}</div>)", legend);
}

std::string heat_map(const Grid& whole, const std::string& description) {
  constexpr double left = 130;
  constexpr double width = 600;
  constexpr double line_height = 18;
  constexpr double tallest = 450;
  const Grid grid = coarse(whole, most_drawn_rows);
  const auto rows = static_cast<double>(grid.rows.size());
  const auto columns = static_cast<double>(grid.columns.size());
  const double height = std::min(rows * line_height, tallest);
  const double largest = largest_size(grid);
  std::string labels;
  for (std::size_t r = 0; r < grid.rows.size(); r += static_cast<std::size_t>(std::ceil(rows * line_height / height))) {
    labels += format(R"(<text x="{}" y="{:.1f}" dy=".35em" text-anchor="end">{}</text>)", left - 8,
                     10 + height * (static_cast<double>(r) + 0.5) / rows,
                     escaped(shortened(grid.rows.label(r), longest_tick)));
  }
  for (const auto& [at, label] : ticks_of(grid.columns))
    labels += format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)", left + width * at / columns,
                     height + 30, escaped(label));
  return format(R"(<svg class="heat" viewBox="0 0 760 {0}" role="img" aria-label="{1}">{2})"
                R"(<rect class="grid" fill="none" x="{3}" y="10" width="{4}" height="{5}"/>)"
                R"(<svg x="{3}" y="10" width="{4}" height="{5}" viewBox="0 0 {6} {7}" )"
                R"(preserveAspectRatio="none" shape-rendering="crispEdges">{8}</svg></svg>)",
                height + 40, escaped(description), labels, left, width, height, columns, rows,
                shaded_cells(grid, largest)) +
         shade_legend(grid, largest) + mean_note(grid, whole);
}

}  // namespace

std::string timeline(const Grid& whole, Layers layers, const std::string& description) {
  const Grid grid = coarse(whole, whole.rows.size());
  const std::vector<Series> all = series_of(grid, layers);
  const auto edges = piled(all);
  Extent heights = layers == Layers::stacked ? Extent{0, 0} : Extent{};
  for (std::size_t s = 0; s < all.size(); ++s) {
    for (const double height : layers == Layers::stacked ? edges[s].second : all[s].values) heights.include(height);
  }
  if (heights.empty()) return "";
  Chart chart({0, static_cast<double>(grid.columns.size())}, heights.padded(0.04), grid.columns.name, description,
              ticks_of(grid.columns));
  for (std::size_t s = 0; s < all.size(); ++s) {
    std::vector<std::pair<double, double>> steps;
    for (std::size_t k = 0; k < 2 * all[s].values.size(); ++k)
      steps.emplace_back(std::ceil(static_cast<double>(k) / 2), all[s].values[k / 2]);
    layers == Layers::stacked ? chart.band(edges[s].first, edges[s].second, all[s].name)
                              : chart.line(steps, all[s].name);
  }
  const bool leaves_out = layers == Layers::lines && all.size() < grid.rows.size();
  return chart.markup() + mean_note(grid, whole) +
         (leaves_out ? format("<p>The chart has the {} largest of {}.</p>", all.size(), grid.rows.size()) : "");
}

std::string grid_picture(const Grid& grid, const std::string& description) {
  const auto fits = [](const GridSide& down, const GridSide& across) {
    return down.size() <= most_grid_table_rows && across.size() <= most_table_columns;
  };
  if (fits(grid.rows, grid.columns)) return shaded_table(grid);
  return fits(grid.columns, grid.rows) ? shaded_table(grid.transposed()) : heat_map(grid, description);
}

}  // namespace sep::runtime::html
