#include <ostream>

#include "report/report.hpp"
#include "report/text_table.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t plot_width = 60;
constexpr std::size_t plot_height = 10;
constexpr std::size_t most_sweep_lines = 41;
constexpr std::size_t most_price_columns = 2;
constexpr std::size_t most_value_columns = 4;

using Reading = std::function<double(const SweepPoint&)>;

/// The curve's height at the middle of each column, by straight lines between its points; NaN where there is none.
std::vector<double> column_heights(const std::vector<SweepPoint>& curve, const Reading& reading) {
  std::vector<double> heights;
  for (std::size_t column = 0, k = 1; column < plot_width; ++column) {
    const double at =
        std::lerp(curve.front().value, curve.back().value, static_cast<double>(column) / (plot_width - 1));
    while (k + 1 < curve.size() && curve[k].value < at) ++k;
    const double share = (at - curve[k - 1].value) / (curve[k].value - curve[k - 1].value);
    heights.push_back(share >= 1     ? reading(curve[k])
                      : !(share > 0) ? reading(curve[k - 1])
                                     : std::lerp(reading(curve[k - 1]), reading(curve[k]), share));
  }
  return heights;
}

/// Breakpoints are ticks on the axis, and stretches without an answer are crosses.
std::string axis_of(const SweepData& sweep, const std::vector<double>& heights, const Style& style) {
  std::vector<std::string_view> marks;
  marks.reserve(heights.size());
  for (const double height : heights) marks.emplace_back(std::isnan(height) ? "x" : style.unicode ? "─" : "-");
  for (const Breakpoint& breakpoint : sweep.breakpoints) {
    const double share =
        (breakpoint.value - sweep.curve.front().value) / (sweep.curve.back().value - sweep.curve.front().value);
    marks.at(static_cast<std::size_t>(std::lround(clip(share, 0, 1) * (plot_width - 1)))) = style.unicode ? "┴" : "+";
  }
  std::string axis = style.unicode ? "└" : "'";
  for (const std::string_view mark : marks) axis += mark;
  return axis;
}

void plot(std::ostream& out, const SweepData& sweep, const std::string& title, const Reading& reading,
          const Style& style) {
  const std::vector<double> heights = column_heights(sweep.curve, reading);
  double low = infinity;
  double high = -infinity;
  for (const double height : heights) std::tie(low, high) = std::pair(std::fmin(low, height), std::fmax(high, height));
  if (!std::isfinite(high - low)) return;
  const std::size_t rows = nearly_equal(low, high, solvers::certified_within) ? 1 : plot_height;
  out << '\n' << styled(lang::printable(title), "2", style) << '\n';
  for (std::size_t row = rows; row-- > 0;) {
    std::string line = format("{:>12} {}",
                              row + 1 == rows ? show(high, 6)
                              : row == 0      ? show(low, 6)
                                              : "",
                              style.unicode ? "│" : "|");
    for (const double height : heights) {
      const double level =
          rows == 1 ? 0 * height : std::round((height - low) / (high - low) * static_cast<double>(rows - 1));
      line += level != static_cast<double>(row) ? " " : style.unicode ? "•" : "*";
    }
    out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }
  out << format("{:13}{}\n{:14}{:<15}{:^30}{:>15}\n", "", axis_of(sweep, heights, style), "",
                show(sweep.curve.front().value, 6), lang::printable(shortened(sweep.parameter, 24)),
                show(sweep.curve.back().value, 6));
}

void write_points(std::ostream& out, const SweepData& sweep, const Style& style) {
  const std::size_t prices = std::min(sweep.constraint_names.size(), most_price_columns);
  const std::size_t values = std::min(sweep.variable_names.size(), most_value_columns);
  std::vector<std::string> header{sweep.parameter, "", sweep.objective_name};
  for (std::size_t i = 0; i < prices; ++i)
    header.push_back(format("price({})", shortened(sweep.constraint_names[i], 16)));
  for (std::size_t j = 0; j < values; ++j) header.push_back(shortened(sweep.variable_names[j], 16));
  const std::string alignment = "rl" + std::string(1 + prices + values, 'r');
  TextTable table(header, alignment);
  const std::size_t stride = (sweep.points.size() + most_sweep_lines - 1) / most_sweep_lines;
  for (std::size_t k = 0; k < sweep.points.size(); k += stride) {
    const SweepPoint& point = sweep.points[k];
    const auto cell = [](double value, int digits) { return std::isnan(value) ? "" : show(value, digits); };
    std::vector<std::string> cells{show(point.value, 8),
                                   std::string(point.status == Status::optimal ? "" : to_string(point.status)),
                                   cell(point.objective, 10)};
    for (std::size_t i = 0; i < std::min(prices, point.prices.size()); ++i) cells.push_back(cell(point.prices[i], 7));
    for (std::size_t j = 0; j < std::min(values, point.values.size()); ++j) cells.push_back(cell(point.values[j], 7));
    table.add(std::move(cells));
  }
  table.write(out, style);
  if (stride > 1 || prices < sweep.constraint_names.size() || values < sweep.variable_names.size())
    out << "For everything, use --json or -o sweep.csv.\n";
}

}  // namespace

void write_text(std::ostream& out, const SweepData& sweep, const Style& style) {
  if (sweep.points.empty()) return;
  write_points(out, sweep, style);
  if (style.brief) return;
  plot(
      out, sweep, sweep.objective_name, [](const SweepPoint& point) { return point.objective; }, style);
  if (!sweep.constraint_names.empty()) {
    plot(
        out, sweep, "price of " + shortened(sweep.constraint_names[0]),
        [](const SweepPoint& point) { return point.prices.empty() ? not_a_number : point.prices[0]; }, style);
  }
  if (!sweep.has_exact_breakpoints && sweep.breakpoints.empty()) {
    if (sweep.diagnostics.empty())
      out << "\nBreakpoints are listed only for a convex model whose parameter moves just constants and bounds.\n";
    return;
  }
  out << (sweep.breakpoints.empty() ? "\nThere are no breakpoints in this range.\n" : "\n");
  TextTable table({sweep.parameter, "breakpoint"}, "rl");
  for (std::size_t k = 0; k < std::min(sweep.breakpoints.size(), most_sweep_lines); ++k) {
    table.add({show(sweep.breakpoints[k].value, 12),
               shortened(sweep.breakpoints[k].variable) + " " + sweep.breakpoints[k].event});
  }
  if (!sweep.breakpoints.empty()) table.write(out, style);
  if (sweep.breakpoints.size() > most_sweep_lines)
    out << format("... and {} more\n", sweep.breakpoints.size() - most_sweep_lines);
}

}  // namespace sep::runtime
