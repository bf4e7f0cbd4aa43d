#include "report/html/chart.hpp"

#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime::html {
namespace {

constexpr double chart_width = 760;
constexpr double chart_height = 340;
constexpr double plot_left = 84;
constexpr double plot_right = chart_width - 30;
constexpr double plot_top = 14;
constexpr double plot_bottom = chart_height - 58;

/// About five round numbers within the extent, each with a short label.
std::vector<std::pair<double, std::string>> ticks(const Extent& extent) {
  const double rough = (extent.high - extent.low) / 5;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > 1.2 * power ? 2 : 1);
  const double size = std::max(std::abs(extent.low), std::abs(extent.high));
  const auto [unit, suffix] = size >= 1e15 || size < 1e4 ? std::pair(1.0, "")
                              : size >= 1e12             ? std::pair(1e12, "T")
                              : size >= 1e9              ? std::pair(1e9, "G")
                              : size >= 1e6              ? std::pair(1e6, "M")
                                                         : std::pair(1e3, "k");
  std::vector<std::pair<double, std::string>> marks;
  for (int k = 0; k < 8; ++k) {
    const double value = (std::ceil(extent.low / step) + k) * step;
    if (value <= extent.high + invisible_share * step)
      marks.emplace_back(value, value == 0 ? "0" : number(value / unit, 9) + suffix);
  }
  return marks;
}

}  // namespace

Chart::Chart(Extent x, Extent y, const std::string& x_title, const std::string& description, const Ticks& x_ticks)
    : x_(x), y_(y) {
  frame_ = format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">)", chart_width, chart_height,
                  escaped(description));
  for (const auto& [value, label] : ticks(y)) {
    frame_ += format(R"(<line class="grid" x1="{0}" x2="{1}" y1="{2:.1f}" y2="{2:.1f}"/>)"
                     R"(<text x="{3}" y="{2:.1f}" dy=".35em" text-anchor="end">{4}</text>)",
                     plot_left, plot_right, down(value), plot_left - 8, label);
  }
  for (const auto& [value, label] : x_ticks.empty() ? ticks(x) : x_ticks)
    frame_ += format(R"(<text x="{:.1f}" y="{}" dy="1.3em" text-anchor="middle">{}</text>)", across(value), plot_bottom,
                     escaped(label));
  frame_ += format(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)", (plot_left + plot_right) / 2,
                   chart_height - 6, escaped(shortened(x_title, 48)));
}

double Chart::across(double x) const {
  return std::lerp(plot_left, plot_right, clip((x - x_.low) / (x_.high - x_.low), -10, 10));
}
double Chart::down(double y) const {
  return std::lerp(plot_bottom, plot_top, clip((y - y_.low) / (y_.high - y_.low), -10, 10));
}

std::size_t Chart::next_colour(const std::string& name) {
  const std::size_t colour = lines_++ % most_curves;
  if (!name.empty())
    legend_ += format(R"svg(<span><i style="color:var(--c{})"></i>{}</span>)svg", colour, escaped(shortened(name, 40)));
  return colour;
}

void Chart::band(std::span<const double> low, std::span<const double> high, const std::string& name) {
  std::string path = format("M{:.1f} {:.1f}", across(0), down(low[0]));
  for (std::size_t k = 0; k < high.size(); ++k)
    path += format("V{:.1f}H{:.1f}", down(high[k]), across(static_cast<double>(k + 1)));
  for (std::size_t k = low.size(); k-- > 0;)
    path += format("V{:.1f}H{:.1f}", down(low[k]), across(static_cast<double>(k)));
  content_ += format(R"svg(<path class="area" style="color:var(--c{})" d="{}Z"><title>{}</title></path>)svg",
                     next_colour(name), path, escaped(name));
}

void Chart::line(const std::vector<std::pair<double, double>>& points, const std::string& name) {
  std::string path;
  bool drawing = false;
  for (const auto& [x, y] : points) {
    if (!std::isnan(y)) path += format("{}{:.1f} {:.1f}", drawing ? 'L' : 'M', across(x), down(y));
    drawing = !std::isnan(y);
  }
  content_ += format(R"svg(<path style="color:var(--c{})" d="{}"><title>{}</title></path>)svg", next_colour(name), path,
                     escaped(name));
}

void Chart::dot(double x, double y, const std::string& tip) {
  if (!(y >= y_.low && y <= y_.high)) return;
  overlay_ +=
      format(R"svg(<circle style="color:var(--c{})" cx="{:.1f}" cy="{:.1f}" r="6"><title>{}</title></circle>)svg",
             (lines_ - 1) % most_curves, across(x), down(y), escaped(tip));
}

void Chart::bar(double from, double to, double height, bool highlighted) {
  content_ += format(
      R"svg(<rect class="bar" style="color:var(--c{})" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)svg",
      highlighted ? 1 : 0, across(from) + 1, down(height), std::max(1.0, across(to) - across(from) - 2),
      plot_bottom - down(height));
}

void Chart::price_line(double y, const std::string& label) {
  content_ +=
      format(R"(<line class="price" x1="{0}" x2="{1}" y1="{2:.1f}" y2="{2:.1f}"/>)", plot_left, plot_right, down(y));
  overlay_ += format(R"(<text class="price" x="{}" y="{:.1f}" dy="-.5em" text-anchor="end">{}</text>)", plot_right,
                     down(y), escaped(label));
}

void Chart::mark(double x, const std::string& tip) {
  content_ += format(R"(<line class="mark" x1="{0:.1f}" x2="{0:.1f}" y1="{1}" y2="{2}"><title>{3}</title></line>)",
                     across(x), plot_top, plot_bottom, escaped(tip));
}

void Chart::shade(double from, double to, std::string_view label) {
  content_ += format(R"(<rect class="gap" x="{:.1f}" y="{}" width="{:.1f}" height="{}"/>)", across(from), plot_top,
                     across(to) - across(from), plot_bottom - plot_top);
  const double middle = (across(from) + across(to)) / 2;
  if (across(to) - across(from) < 20) return;
  overlay_ +=
      format(R"svg(<text transform="translate({:.1f} {}) rotate(-90)" dy=".35em" text-anchor="middle">{}</text>)svg",
             middle, (plot_top + plot_bottom) / 2, escaped(label));
}

std::string Chart::markup() const {
  // An inner picture of the plot's own size clips the curves to it.
  const std::string plot =
      format(R"(<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">{4}</svg>)", plot_left,
             plot_top, plot_right - plot_left, plot_bottom - plot_top, content_);
  return frame_ + plot + overlay_ + "</svg>" + (legend_.empty() ? "" : R"(<div class="legend">)" + legend_ + "</div>");
}

}  // namespace sep::runtime::html
