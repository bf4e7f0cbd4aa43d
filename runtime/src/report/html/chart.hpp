#pragma once

#include <string>
#include <vector>

#include "support/basics.hpp"

namespace sep::runtime::html {

/// No drawing shows a difference of this share.
inline constexpr double invisible_share = 1e-9;

/// The least and the most of some finite numbers.
struct Extent {
  double low = infinity;
  double high = -infinity;

  void include(double value) {
    if (std::isfinite(value)) std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
  }
  [[nodiscard]] bool empty() const { return !std::isfinite(high - low); }
  /// Wider by `share` of its length at each end, and never of length 0.
  [[nodiscard]] Extent padded(double share) const {
    const double length = high - low > invisible_share * std::abs(high) ? share * (high - low)
                          : high != 0                                   ? 0.1 * std::abs(high)
                                                                        : 1;
    return {low - length, high + length};
  }
};

/// An inline SVG chart. Titles and names are users' text, and are escaped here.
class Chart {
 public:
  using Ticks = std::vector<std::pair<double, std::string>>;

  /// Without `x_ticks`, it picks round numbers.
  Chart(Extent x, Extent y, const std::string& x_title, const std::string& description, const Ticks& x_ticks = {});

  /// A NaN breaks the line. Each line gets the next colour, and an entry in the legend if it has a name.
  void line(const std::vector<std::pair<double, double>>& points, const std::string& name);
  /// Fills from `low[k]` to `high[k]` between k and k + 1. Bands take their colours in turn with the lines.
  void band(std::span<const double> low, std::span<const double> high, const std::string& name);
  /// In the colour of the last line.
  void dot(double x, double y, const std::string& tip);
  void bar(double from, double to, double height, bool highlighted);
  void price_line(double y, const std::string& label);
  void mark(double x, const std::string& tip);
  void shade(double from, double to, std::string_view label);

  [[nodiscard]] std::string markup() const;

 private:
  std::size_t next_colour(const std::string& name);
  [[nodiscard]] double across(double x) const;
  [[nodiscard]] double down(double y) const;

  Extent x_, y_;
  std::string frame_, content_, overlay_, legend_;
  std::size_t lines_ = 0;
};

}  // namespace sep::runtime::html
