#include "base/bracket.hpp"
#include "search/envelope.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// Chords join this many whole numbers on either side of the expected value.
constexpr double whole_window = 2;

struct Spot {
  double x, value;
};

/// What an envelope can rest on: a convex arc, or a single point such as the end of a concave one.
struct Support {
  double from, to;
  Arc arc;
  double entry_slope = -infinity;  ///< of the line by which the envelope arrives
  Spot entry{}, exit{};

  [[nodiscard]] Spot at(double x) const { return {x, arc.at(x).value}; }

  /// Where a line of this slope touches it from below.
  [[nodiscard]] Spot touch(double slope, double guess) const {
    double inverse_hessian = 0;
    if (from < to)
      arc.term->minimise(arc.member, slope,
                         {1, {nullptr, 1}, {nullptr, from}, {nullptr, to}, &guess, &inverse_hessian});
    return at(clip(guess, from, to));
  }
};

/// The line that touches both supports from below. Its slope is Newton's root of the difference of their intercepts.
double bridge(const Support& left, const Support& right, Spot& a, Spot& b) {
  if (left.to == right.from) {
    a = b = right.at(right.from);
    const double below = left.arc.at(a.x).slope;
    const double above = right.arc.at(a.x).slope;
    if (below <= above || nearly_equal(below, above, same_slope_within)) return above;
  }
  a = left.at(somewhere_inside(left.from, left.to));
  b = right.at(somewhere_inside(right.from, right.to));
  double slope = finite_or((b.value - a.value) / (b.x - a.x), 0);
  Bracket bracket;
  for (int step = 0; step < bracket_steps && (left.from < left.to || right.from < right.to); ++step) {
    a = left.touch(slope, a.x);
    b = right.touch(slope, b.x);
    const double chord = (b.value - a.value) / (b.x - a.x);
    const double noise = epsilon * (std::abs(a.value) + std::abs(b.value)) / (b.x - a.x);
    bracket.record(slope, chord < slope);
    if (a.x == b.x || std::abs(chord - slope) <= 2 * noise + epsilon * std::abs(slope) || bracket.closed()) break;
    slope = bracket.next(slope, chord);
  }
  return slope;
}

void add_supports(std::span<const Arc> arcs, double lower, double upper, std::vector<Support>& supports) {
  const auto add = [&](double from, double to, const Arc& arc) {
    if (from == to && !supports.empty() && supports.back().to == from) return;
    if (!supports.empty() && supports.back().from == from) supports.pop_back();
    if (from < to || std::isfinite(arc.at(from).value)) supports.push_back({from, to, arc});
  };
  for (const Arc& arc : arcs) {
    const double from = std::max(arc.from(), lower);
    const double to = std::min(arc.to(), upper);
    if (from > to) continue;
    add(from, arc.term->concave ? from : to, arc);
    add(to, to, arc);
  }
}

std::vector<Support> supports_of(std::span<const Arc> arcs, double lower, double upper, double whole_around) {
  std::vector<Support> supports;
  if (std::isnan(whole_around)) {
    add_supports(arcs, lower, upper, supports);
    return supports;
  }
  const double centre = std::round(clip(whole_around, lower, upper));
  const double first = std::max(lower, centre - whole_window);
  const double last = std::min(upper, centre + whole_window);
  add_supports(arcs, lower, first, supports);
  for (int k = 1; k < last - first; ++k) add_supports(arcs, first + k, first + k, supports);
  add_supports(arcs, last, upper, supports);
  return supports;
}

/// A cost that is convex already only gains the chords.
void join_neighbours(std::vector<Support>& supports) {
  for (Support& support : supports) {
    support.entry = {support.from, std::isfinite(support.from) ? support.at(support.from).value : 0};
    support.exit = {support.to, std::isfinite(support.to) ? support.at(support.to).value : 0};
  }
}

/// The lower hull, from left to right: a support is dropped once the envelope would leave it before it arrives.
std::vector<Support> lower_hull(const std::vector<Support>& supports) {
  std::vector<Support> hull;
  for (Support next : supports) {
    next.entry = {next.from, 0};
    next.exit = {next.to, 0};
    while (!hull.empty()) {
      next.entry_slope = bridge(hull.back(), next, hull.back().exit, next.entry);
      if (hull.size() == 1 || next.entry_slope > hull.back().entry_slope) break;
      hull.pop_back();
    }
    hull.push_back(next);
  }
  return hull;
}

}  // namespace

Envelope convex_envelope(const CostLookup& costs, std::size_t j, double lower, double upper, double whole_around) {
  std::vector<Support> hull = supports_of(costs.arcs(j), lower, upper, whole_around);
  if (costs.is_convex(j)) {
    join_neighbours(hull);
  } else {
    hull = lower_hull(hull);
  }
  Envelope envelope;
  for (std::size_t k = 0; k < hull.size(); ++k) {
    const Support& support = hull[k];
    if (k > 0 && hull[k - 1].exit.x < support.entry.x) {
      const Spot& start = hull[k - 1].exit;
      const double slope = (support.entry.value - start.value) / (support.entry.x - start.x);
      envelope.push_back({start.x, support.entry.x, {}, slope, start.value - slope * start.x});
    }
    if (support.entry.x < support.exit.x) envelope.push_back({support.entry.x, support.exit.x, support.arc});
  }
  if (envelope.empty() && !hull.empty())
    envelope.push_back({hull[0].from, hull[0].from, {}, 0, hull[0].at(hull[0].from).value});
  return envelope;
}

}  // namespace sep::solvers
