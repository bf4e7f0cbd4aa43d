#include <array>
#include <utility>
#include "base/bracket.hpp"
#include "search/envelope.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// Chords join this many whole numbers on either side of the expected value.
constexpr double whole_window = 2;
/// Without a bound, the hull is built out to this multiple of the farthest joint, or as far as values stay moderate.
constexpr double reach_past_joints = 1e3;
constexpr double moderate_value = 1e30;

struct Spot {
  double x, value;
};

/// What an envelope can rest on: a convex arc, or a single point such as the end of a concave one.
struct Support {
  double from, to;
  Arc arc;
  bool after_jump = false;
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
  if (left.to == right.from && !right.after_jump) {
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
    const bool touches_both =
        a.x == b.x ? a.value == b.value : std::abs(chord - slope) <= 2 * noise + epsilon * std::abs(slope);
    if (touches_both || bracket.closed()) break;
    slope = bracket.next(slope, chord);
  }
  return slope;
}

class SupportList {
 public:
  explicit SupportList(Arcs arcs) : arcs_(arcs) {}

  /// Adds [lower, upper], which lies in `cell`.
  void add(const Cell& cell, double lower, double upper) {
    const auto closed = [&](double x, bool is_start) {
      return is_start ? (x == cell.lower ? cell.from : x) : x == cell.upper ? cell.to : x;
    };
    const Arc* first = &arc_at(arcs_, lower);
    starts_cell_ = lower == cell.lower;
    for (const Arc* arc = first; arc != arcs_.data() + arcs_.size() && arc->from() <= upper; ++arc) {
      const double from = closed(std::max(arc->from(), lower), true);
      const double to = closed(std::min(arc->to(), upper), false);
      add({from, arc->term->concave ? from : to, *arc});
      add({to, to, *arc});
    }
  }

  std::vector<Support> take() { return std::move(supports_); }

 private:
  /// A point is left out where another support has the same place and is no higher.
  void add(Support next) {
    if (next.from == next.to && !std::isfinite(next.at(next.from).value)) return;
    const bool meets = !supports_.empty() && supports_.back().to == next.from;
    next.after_jump = std::exchange(starts_cell_, false) && meets;
    const double rise = next.after_jump ? next.at(next.from).value - supports_.back().at(next.from).value : 0;
    if (meets && next.from == next.to && rise >= 0) {
      starts_cell_ = next.after_jump;
      return;
    }
    if (meets && supports_.back().from == next.from && rise <= 0) {
      next.after_jump = next.after_jump || supports_.back().after_jump;
      supports_.pop_back();
    }
    supports_.push_back(next);
  }

  Arcs arcs_;
  bool starts_cell_ = false;
  std::vector<Support> supports_;
};

std::vector<Support> supports_of(Arcs arcs, std::span<const Cell> cells, double whole_around) {
  SupportList supports(arcs);
  for (const Cell& cell : cells) {
    if (std::isnan(whole_around)) {
      supports.add(cell, cell.lower, cell.upper);
      continue;
    }
    const double centre = std::round(clip(whole_around, cell.lower, cell.upper));
    const double first = std::max(cell.lower, centre - whole_window);
    const double last = std::min(cell.upper, centre + whole_window);
    supports.add(cell, cell.lower, first);
    for (int k = 1; k < last - first; ++k) supports.add(cell, first + k, first + k);
    supports.add(cell, last, cell.upper);
  }
  return supports.take();
}

/// A function that is convex already only gains the chords.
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

Envelope segments_of(const std::vector<Support>& hull) {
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

/// A finite stand-in for the infinite end of the outermost support.
double far_end(const Support& support, double way, double joints) {
  const double start = finite_or(way > 0 ? support.from : support.to, 0);
  double reach = reach_past_joints * std::max(joints, 1.0);
  while (!(std::abs(support.arc.at(start + way * reach).value) < moderate_value) && reach > nearly_zero) reach /= 2;
  return start + way * reach;
}

/// The lowest place at which a line of this slope touches some support.
Spot lowest_touch(const std::vector<Support>& supports, double slope) {
  Spot lowest{0, infinity};
  for (const Support& support : supports) {
    const Spot spot = support.touch(slope, somewhere_inside(support.from, support.to));
    if (spot.value - slope * spot.x < lowest.value - slope * lowest.x) lowest = spot;
  }
  return lowest;
}

/// An outermost arc is convex, so it lies above its tangent far out. From where a line of that slope touches the rest,
/// the line serves as the envelope; if it touches nothing else, the arc does.
std::optional<Envelope> endless_envelope(std::vector<Support> supports) {
  double joints = 0;
  for (const Support& support : supports)
    joints = std::max({joints, std::abs(finite_or(support.from, 0)), std::abs(finite_or(support.to, 0))});
  const std::array is_endless{std::isinf(supports.front().from), std::isinf(supports.back().to)};
  const std::array outer{supports.front(), supports.back()};
  const std::array far{is_endless[0] ? far_end(outer[0], -1, joints) : outer[0].from,
                       is_endless[1] ? far_end(outer[1], 1, joints) : outer[1].to};
  supports.front().from = far[0];
  supports.back().to = far[1];
  std::array ends = far;
  std::array<Segment, 2> tails;
  for (std::size_t side = 0; side < 2; ++side) {
    if (!is_endless.at(side)) continue;
    const double slope = outer.at(side).arc.at(far.at(side)).slope;
    const Spot spot = lowest_touch(supports, slope);
    const bool is_own = spot.x == far.at(side) && !is_straight(outer.at(side).arc);
    tails.at(side) = {spot.x, spot.x, is_own ? outer.at(side).arc : Arc(), slope, spot.value - slope * spot.x};
    ends.at(side) = spot.x;
  }
  if (is_endless[0] && is_endless[1] && tails[0].slope > tails[1].slope) return std::nullopt;
  if (ends[0] > ends[1]) ends[0] = tails[0].to = ends[1];  // the two lines are one
  Envelope envelope;
  if (is_endless[0]) envelope.emplace_back(tails[0]).from = -infinity;
  for (Segment segment : segments_of(lower_hull(supports))) {
    segment.from = std::max(segment.from, ends[0]);
    segment.to = std::min(segment.to, ends[1]);
    if (segment.from < segment.to) envelope.push_back(segment);
  }
  if (is_endless[1]) envelope.emplace_back(tails[1]).to = infinity;
  return envelope;
}

}  // namespace

std::optional<Envelope> convex_envelope(const Functions& functions, std::size_t slot, double lower, double upper,
                                        double whole_around) {
  const std::vector<Cell> cells = functions.cells(functions.variable(slot), lower, upper);
  std::vector<Support> supports = supports_of(functions.arcs(slot), cells, whole_around);
  // Only breaks can keep a function from being convex over an endless range.
  const bool is_endless = !cells.empty() && std::isinf(cells.back().upper - cells.front().lower);
  if (is_endless && cells.size() > 1) return endless_envelope(std::move(supports));
  if (!functions.is_convex(slot) && !is_endless) return segments_of(lower_hull(supports));
  join_neighbours(supports);
  return segments_of(supports);
}

}  // namespace sep::solvers
