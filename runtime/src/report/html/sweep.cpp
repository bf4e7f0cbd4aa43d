#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace html {
namespace {

constexpr std::size_t most_breakpoint_rows = 40;
constexpr std::size_t most_drawn_points = 800;

/// A stretch without an answer reaches to the nearest points that have one.
void shade_gaps(Chart& chart, const std::vector<SweepPoint>& curve) {
  for (std::size_t first = 0, end = 0; first < curve.size(); first = end) {
    while (end < curve.size() && curve[end].status == curve[first].status) ++end;
    if (std::isnan(curve[first].objective))
      chart.shade(curve[first - (first > 0 ? 1 : 0)].value, curve[std::min(end, curve.size() - 1)].value,
                  to_string(curve[first].status));
  }
}

/// One line for each of `names`, whose k-th is `reading(point, k)`.
template <class Reading>
std::string curve_section(const SweepData& sweep, std::string_view title, std::string lead,
                          const std::vector<std::string>& names, Reading reading) {
  const std::size_t count = std::min(names.size(), most_curves);
  const std::size_t stride = sweep.curve.size() / most_drawn_points + 1;
  std::vector<std::vector<std::pair<double, double>>> lines(count);
  Extent heights;
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t p = 0; p < sweep.curve.size(); p += stride)
      heights.include(lines[k].emplace_back(sweep.curve[p].value, reading(sweep.curve[p], k)).second);
  }
  if (heights.empty()) return "";
  Chart chart({sweep.curve.front().value, sweep.curve.back().value}, heights.padded(0.06), sweep.parameter,
              std::string(title));
  shade_gaps(chart, sweep.curve);
  for (std::size_t b = 0; sweep.breakpoints.size() <= most_breakpoint_rows && b < sweep.breakpoints.size(); ++b) {
    const Breakpoint& point = sweep.breakpoints[b];
    chart.mark(point.value, format("{}: {} {}", show(point.value), point.variable, point.event));
  }
  for (std::size_t k = 0; k < count; ++k) chart.line(lines[k], names[k]);
  if (names.size() > count)
    lead += format(" The first {} of {} are drawn.", count, number(static_cast<double>(names.size())));
  return section(title, lead, chart.markup());
}

std::string breakpoint_table(const SweepData& sweep) {
  if (sweep.breakpoints.empty()) return "";
  std::string rows;
  for (std::size_t b = 0; b < std::min(sweep.breakpoints.size(), most_breakpoint_rows); ++b) {
    const Breakpoint& point = sweep.breakpoints[b];
    const std::string_view noun = point.event.ends_with("lower") || point.event.ends_with("upper") ? " bound" : "";
    rows += format("<tr><td>{}</td><td>{}</td><td>{}{}</td></tr>", number(point.value, 8),
                   escaped(shortened(point.variable)), point.event, noun);
  }
  const std::string more =
      sweep.breakpoints.size() > most_breakpoint_rows
          ? format(" These are the first {} of {}.", most_breakpoint_rows, sweep.breakpoints.size())
          : "";
  return section(
      "Breakpoints",
      format("The exact values at which the plan changes its shape as {} rises.{}", escaped(sweep.parameter), more),
      table({{escaped(sweep.parameter), ""}, {"what", ""}, {"event", ""}}, rows));
}

std::string sweep_tiles(const SweepData& sweep) {
  Extent objectives;
  for (const SweepPoint& point : sweep.points) objectives.include(point.objective);
  const auto solved = static_cast<std::size_t>(std::ranges::count(sweep.points, Status::optimal, &SweepPoint::status));
  return R"(<div class="tiles">)" +
         (objectives.empty()
              ? ""
              : tile(number(objectives.low, 5) + " to " + number(objectives.high, 5), escaped(sweep.objective_name))) +
         tile(format("{} of {}", solved, sweep.points.size()), "points certified optimal") +
         (sweep.has_exact_breakpoints ? tile(std::to_string(sweep.breakpoints.size()), "breakpoints") : "") +
         "</div>\n";
}

}  // namespace
}  // namespace html

void write_html(std::ostream& out, const SweepData& sweep, const Style& /*style*/) {
  if (sweep.points.empty())
    return html::write_page(out, sweep.script.get(), "The sweep could not be made", html::messages(sweep.diagnostics));
  const auto entry = [](const std::vector<double>& list, std::size_t k) {
    return k < list.size() ? list[k] : not_a_number;
  };
  const std::string marks = sweep.breakpoints.empty() || sweep.breakpoints.size() > html::most_breakpoint_rows
                                ? ""
                                : " Dotted lines are breakpoints.";
  const std::string body =
      html::sweep_tiles(sweep) + html::messages(sweep.diagnostics) +
      html::curve_section(sweep, "The best " + sweep.objective_name, "Each point is a solve of its own." + marks, {""},
                          [](const SweepPoint& point, std::size_t) { return point.objective; }) +
      html::curve_section(sweep, "The prices", "What one more unit of each limit would do to the objective.",
                          sweep.constraint_names,
                          [&](const SweepPoint& point, std::size_t k) { return entry(point.prices, k); }) +
      html::curve_section(sweep, "The allocation", "How much each variable gets.", sweep.variable_names,
                          [&](const SweepPoint& point, std::size_t k) { return entry(point.values, k); }) +
      html::breakpoint_table(sweep);
  html::write_page(out, sweep.script.get(),
                   format("What happens as {} goes from {} to {}", sweep.parameter, show(sweep.points.front().value),
                          show(sweep.points.back().value)),
                   body);
}

}  // namespace sep::runtime
