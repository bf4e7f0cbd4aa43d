#include "search/highs/linear_model.hpp"

#include <utility>
#include "check/activity.hpp"

namespace sep::solvers {
namespace {

/// A stretch starts with this many steps between tangents.
constexpr int first_tangent_steps = 4;
/// Two tangents nearer than this share of their place are one.
constexpr double same_touch_within = 1e-7;
/// HiGHS is not given steeper lines, in its units.
constexpr double steepest_tangent = 1e9;
/// A curved row is handed over at about this size, far above HiGHS's tolerance.
constexpr double curved_row_size = 1e3;
/// A binary below this is off.
constexpr double least_pick = 1e-4;

/// slope*x + offset
struct Tangent {
  double slope = 0, offset = 0;
};

Tangent line_through(double x, double value, double slope) { return {slope, value - slope * x}; }

Tangent chord_of(const Arc& arc, double from, double to) {
  const double start = arc.at(from).value;
  return line_through(from, start, from < to ? (arc.at(to).value - start) / (to - from) : 0);
}

Tangent line_of(const Arc& arc) { return {arc.term->slope[arc.member], arc.term->offset[arc.member]}; }

}  // namespace

class LinearModel::Builder {
 public:
  Builder(LinearModel& model, double cost_unit, const Doubles& plan)
      : model_(model), functions_(model.functions_), instance_(functions_.instance()), plan_(plan) {
    milp_.cost_unit = cost_unit;
    milp_.has_start = !plan.empty();
    milp_.offset = instance_.constant;
  }

  Milp run() && {
    for (Index j = 0; j < instance_.size; ++j) add_own(j);
    for (const Row& row : instance_.rows) {
      Milp::Constraint& own = milp_.constraints.emplace_back(Milp::Constraint{{}, row.lower, row.upper});
      for (std::size_t k = 0; k < row.variables.size(); ++k)
        own.entries.emplace_back(row.variables[k], row.coefficients[k]);
      if (row.curved()) own.unit = unit_near((constants_of(row) > 0 ? constants_of(row) : 1) / curved_row_size);
    }
    for (Index j = 0; j < instance_.size; ++j) functions_.is_convex_in(j) ? add_convex(j) : add_cells(j);
    return std::move(milp_);
  }

 private:
  [[nodiscard]] double planned(Index j) const { return plan_.empty() ? 0 : plan_[j]; }

  /// Implied bounds serve where they are much tighter; elsewhere they would only make vertices degenerate.
  void add_own(Index j) {
    const double low = model_.bounds_.lower[j];
    const double high = model_.bounds_.upper[j];
    const double size = std::max(std::abs(low), std::abs(high));
    const auto pick = [&](double own, double implied) {
      return std::abs(own - implied) > 4 * size && std::isfinite(size) ? implied : own;
    };
    const bool is_integer = functions_.is_integer(j);
    const double unit = !is_integer && size < 1 ? unit_near(size) : 1;
    milp_.add({pick(instance_.lower[j], low), pick(instance_.upper[j], high), is_integer, planned(j), unit});
  }

  /// Adds weight*variable to the slot's row or to the cost; with `no_index`, the weight itself.
  void add_term(Index slot, Index variable, double weight) {
    const Index row = functions_.row(slot);
    if (row == no_index) {
      (variable == no_index ? milp_.offset : milp_.variables[variable].cost) += weight;
    } else if (variable == no_index) {
      milp_.constraints[row].upper -= weight;
    } else {
      milp_.constraints[row].entries.emplace_back(variable, weight);
    }
  }

  Index add_epigraph(Index slot, double start) {
    const Index row = functions_.row(slot);
    const Index height =
        milp_.add({-infinity, infinity, false, start, row == no_index ? milp_.cost_unit : milp_.constraints[row].unit});
    add_term(slot, height, 1);
    return height;
  }

  /// height >= the line at x, if `pick` is 1 or there is none; and if it is 0, and x with it, height >= `idle`.
  void add_cut(Index height, Index x, Index pick, const Tangent& line, double idle) {
    const double unit = milp_.variables[height].unit;
    if (!(std::abs(line.slope) * milp_.variables[x].unit + std::abs(line.offset) <= steepest_tangent * unit)) return;
    Milp::Constraint cut{{{height, 1}, {x, -line.slope}}, pick == no_index ? line.offset : idle, infinity, unit};
    if (pick != no_index) cut.entries.emplace_back(pick, idle - line.offset);
    milp_.constraints.push_back(std::move(cut));
  }

  /// Between whole numbers the chord to the next one serves, which is exact at both.
  [[nodiscard]] Tangent tangent_at(Index j, Arcs arcs, const Cell& cell, double x) const {
    const auto arc = [&](double at) -> const Arc& { return arc_at(arcs, clip(at, cell.lower, cell.upper)); };
    if (!functions_.is_integer(j) || cell.is_point()) return line_through(x, arc(x).at(x).value, arc(x).at(x).slope);
    const double from = std::min(std::floor(x), cell.upper - 1);
    const double start = arc(from).at(from).value;
    return line_through(from, start, arc(from + 1).at(from + 1).value - start);
  }

  void add_convex(Index j) {
    Stretch& stretch = model_.stretches_[j][0];
    stretch.copy = j;
    stretch.pick = model_.switch_of_[j];
    for (const Index slot : functions_.slots_of(j)) {
      const Arcs arcs = functions_.arcs(slot);
      if (stretch.cell.is_point() && instance_.fixed(j)) {
        add_term(slot, no_index, value_at(arcs, stretch.cell.lower));
      } else if (arcs.size() == 1 && is_straight(arcs[0])) {
        add_term(slot, j, line_of(arcs[0]).slope);
        add_term(slot, no_index, line_of(arcs[0]).offset);
      } else {
        const Index height = add_epigraph(slot, plan_.empty() ? 0 : value_at(arcs, plan_[j]));
        const double idle = stretch.pick != no_index ? value_at(arcs, 0) : infinity;
        const auto cut = [&](const Tangent& line) {
          add_cut(height, j, std::isfinite(idle) ? stretch.pick : no_index, line, idle);
        };
        for (const Arc& arc : arcs) {
          if (is_straight(arc)) cut(line_of(arc));
        }
        for (const double x : stretch.touches) {
          if (functions_.is_integer(j) || !is_straight(arc_at(arcs, x))) cut(tangent_at(j, arcs, stretch.cell, x));
        }
      }
    }
  }

  void add_cell(Index j, Stretch& stretch, bool is_planned) {
    const Cell& cell = stretch.cell;
    const double start = is_planned ? planned(j) : 0;
    stretch.pick = milp_.add({0, 1, true, is_planned ? 1.0 : 0.0});
    stretch.copy = no_index;
    if (!cell.is_point()) {
      stretch.copy =
          milp_.add({std::min(cell.from, 0.0), std::max(cell.to, 0.0), false, start, milp_.variables[j].unit});
      if (cell.from != 0) milp_.constraints.push_back({{{stretch.copy, 1}, {stretch.pick, -cell.from}}, 0, infinity});
      if (cell.to != 0) milp_.constraints.push_back({{{stretch.copy, 1}, {stretch.pick, -cell.to}}, -infinity, 0});
    }
    for (const Index slot : functions_.slots_of(j)) {
      const Arc& arc = functions_.arc_on(slot, cell);
      if (cell.is_point()) {
        const double value = arc.at(cell.lower).value;
        if (std::isfinite(value)) add_term(slot, stretch.pick, value);
        if (!std::isfinite(value)) milp_.variables[stretch.pick].upper = 0;
      } else if (is_straight(arc) || arc.term->concave) {
        const Tangent line = is_straight(arc) ? line_of(arc) : chord_of(arc, cell.from, cell.to);
        add_term(slot, stretch.copy, line.slope);
        add_term(slot, stretch.pick, line.offset);
      } else {
        const Index height = add_epigraph(slot, is_planned ? arc.at(start).value : 0);
        for (const double x : stretch.touches)
          add_cut(height, stretch.copy, stretch.pick, tangent_at(j, {&arc, 1}, cell, x), 0);
      }
    }
  }

  void add_cells(Index j) {
    Milp::Constraint one{{}, 1, 1};
    Milp::Constraint total{{{j, -1}}, 0, 0};
    bool is_placed = plan_.empty();
    for (Stretch& stretch : model_.stretches_[j]) {
      const bool is_planned = !is_placed && stretch.cell.distance_to(plan_[j]) == 0;
      is_placed = is_placed || is_planned;
      add_cell(j, stretch, is_planned);
      one.entries.emplace_back(stretch.pick, 1);
      total.entries.push_back(stretch.cell.is_point() ? std::pair(stretch.pick, stretch.cell.lower)
                                                      : std::pair(stretch.copy, 1.0));
    }
    milp_.constraints.push_back(std::move(one));
    milp_.constraints.push_back(std::move(total));
  }

  LinearModel& model_;
  const Functions& functions_;
  const Instance& instance_;
  const Doubles& plan_;
  Milp milp_;
};

LinearModel::LinearModel(const Functions& functions, const ImpliedBounds& bounds, const Doubles& centre)
    : functions_(functions),
      bounds_(bounds),
      switch_of_(bounds.lower.size(), no_index),
      stretches_(bounds.lower.size()) {
  find_switches();
  for (Index j = 0; j < stretches_.size(); ++j) start_stretches(j, centre);
}

/// Rows that say x <= M*z, for a binary z and an x that is never below 0.
void LinearModel::find_switches() {
  for (const Row& row : functions_.instance().rows) {
    for (std::size_t k = 0; row.variables.size() == 2 && k < 2; ++k) {
      const Index x = row.variables[k];
      const Index z = row.variables[1 - k];
      const bool is_binary = functions_.is_integer(z) && bounds_.lower[z] == 0 && bounds_.upper[z] == 1;
      const bool caps =
          row.coefficients[k] * row.coefficients[1 - k] < 0 && (row.coefficients[k] > 0 ? row.upper : row.lower) == 0;
      if (is_binary && caps && bounds_.lower[x] == 0) switch_of_[x] = z;
    }
  }
}

/// Whether some slot is concave there, or else convex and not straight.
bool LinearModel::has_arc(Index j, const Cell& cell, bool concave) const {
  return !cell.is_point() && std::ranges::any_of(functions_.slots_of(j), [&](Index slot) {
    const Arcs arcs = functions_.is_convex_in(j) ? functions_.arcs(slot) : Arcs(&functions_.arc_on(slot, cell), 1);
    return std::ranges::any_of(arcs, [&](const Arc& arc) { return !is_straight(arc) && arc.term->concave == concave; });
  });
}

void LinearModel::start_stretches(Index j, const Doubles& centre) {
  const Instance& instance = functions_.instance();
  const bool is_convex = functions_.is_convex_in(j);
  // An implied bound may meet another by rounding alone, so only a stated one fixes a convex variable.
  const bool keeps_own = is_convex && bounds_.lower[j] >= bounds_.upper[j];
  const double lower = keeps_own ? instance.lower[j] : bounds_.lower[j];
  const double upper = keeps_own ? instance.upper[j] : bounds_.upper[j];
  exists_ = exists_ && (is_convex || std::isfinite(upper - lower));
  for (const Cell& cell :
       is_convex ? std::vector{Cell::between(lower, upper)} : functions_.smooth_cells(j, lower, upper)) {
    Stretch& stretch = stretches_[j].emplace_back(Stretch{cell});
    is_exact_ = is_exact_ && !has_arc(j, cell, true) && !has_arc(j, cell, false);
    if (!has_arc(j, cell, false)) continue;
    const double middle = clip(centre.empty() ? 0 : finite_or(centre[j], 0), cell.from, cell.to);
    const double reach = 1 + std::abs(middle);
    const double from = finite_or(cell.from, middle - reach);
    const double to = finite_or(cell.to, middle + reach);
    for (int k = 0; k <= first_tangent_steps; ++k)
      touch(j, stretch, std::lerp(from, to, 1.0 * k / first_tangent_steps));
    for (const double x : {middle, std::max(from, middle - reach / 8), std::min(to, middle + reach / 8)})
      touch(j, stretch, x);
  }
}

/// Where a function is too steep for a tangent, one is taken a little way toward the nearest that there is.
bool LinearModel::touch(Index j, Stretch& stretch, double x) const {
  if (!has_arc(j, stretch.cell, false)) return false;
  x = clip(x, stretch.cell.from, stretch.cell.to);
  if (functions_.is_integer(j)) x = std::floor(x + least_pick);
  const auto is_steep = [&](Index slot) {
    const Derivatives f = arc_at(functions_.arcs(slot), clip(x, stretch.cell.lower, stretch.cell.upper)).at(x);
    return !std::isfinite(f.value) || (!functions_.is_integer(j) && !std::isfinite(f.slope));
  };
  if (std::ranges::any_of(functions_.slots_of(j), is_steep)) {
    if (stretch.touches.empty()) return false;
    x = std::lerp(x, std::ranges::min(stretch.touches, {}, [&](double other) { return std::abs(other - x); }), 0.25);
  }
  const double near =
      same_touch_within * (std::abs(x) + same_touch_within * finite_or(stretch.cell.to - stretch.cell.from, 1));
  if (std::ranges::any_of(stretch.touches, [&](double other) { return std::abs(other - x) <= near; })) return false;
  stretch.touches.push_back(x);
  return true;
}

Milp LinearModel::build(double cost_unit, const Doubles& plan) { return Builder(*this, cost_unit, plan).run(); }

Doubles LinearModel::point_of(const Doubles& solution) const {
  Doubles x(solution.begin(), solution.begin() + static_cast<std::ptrdiff_t>(stretches_.size()));
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (functions_.is_convex_in(j) || stretches_[j].empty()) continue;
    const Cell& cell =
        std::ranges::max_element(stretches_[j], {}, [&](const Stretch& each) { return solution[each.pick]; })->cell;
    x[j] = clip(x[j], cell.lower, cell.upper);
  }
  return x;
}

bool LinearModel::refine_at_solution(const Doubles& solution, bool cut_cells) {
  bool has_changed = false;
  for (Index j = 0; j < stretches_.size(); ++j) {
    std::vector<Stretch> uppers;
    for (Stretch& stretch : stretches_[j]) {
      const double share = stretch.pick == no_index ? 1 : solution[stretch.pick];
      if (share < least_pick || stretch.copy == no_index) continue;
      const double x = solution[stretch.copy] / share;
      has_changed = touch(j, stretch, x) || has_changed;
      Cell& cell = stretch.cell;
      const bool is_whole = functions_.is_integer(j);
      const double cut = is_whole ? std::round(x) : x;
      const double margin = same_touch_within * (cell.to - cell.from);
      if (!cut_cells || cut <= cell.from + margin || cut >= cell.to - margin || !has_arc(j, cell, true)) continue;
      uppers.push_back({{cut, cell.upper, cut, cell.to}, {}});
      for (const double old : stretch.touches) touch(j, uppers.back(), old);
      cell.upper = cell.to = cut;
      for (const double old : std::exchange(stretch.touches, {})) touch(j, stretch, old);
      has_changed = true;
    }
    stretches_[j].insert(stretches_[j].end(), uppers.begin(), uppers.end());
  }
  return has_changed;
}

bool LinearModel::refine_at(const Doubles& x) {
  bool has_changed = false;
  for (Index j = 0; j < x.size(); ++j) {
    for (Stretch& stretch : stretches_[j]) {
      if (stretch.cell.distance_to(x[j]) == 0) has_changed = touch(j, stretch, x[j]) || has_changed;
    }
  }
  return has_changed;
}

}  // namespace sep::solvers
