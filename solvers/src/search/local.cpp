#include "search/local.hpp"

#include "check/certificate.hpp"
#include "convex/convex.hpp"
#include "search/envelope.hpp"
#include "search/held.hpp"

namespace sep::solvers {
namespace {

constexpr int most_projections = 12;
/// A round that moves no variable by more than this share has converged.
constexpr double at_rest_within = 1e-14;

/// The open side of a jump at 0 is too small a number to compute with.
double flushed(double bound) { return std::abs(bound) < nearly_zero ? 0 : bound; }

/// A convex function that is nowhere below the slot on its stretch, and meets it at `x`. Where two arcs meet,
/// `upward` picks the side.
Envelope majorant(Arcs arcs, double lower, double upper, double x, bool upward) {
  if (lower == upper) return {{x, x, {}, 0, value_at(arcs, x)}};
  upward = x <= lower || (upward && x < upper);
  std::size_t first = 0;
  while (upward ? x >= arcs[first].to() : x > arcs[first].to()) ++first;
  std::size_t last = first;
  const auto segment = [&](const Arc& arc) {
    return Segment{flushed(std::max(arc.from(), lower)), flushed(std::min(arc.to(), upper)), arc};
  };
  if (arcs[first].term->concave) {
    const Derivatives f = arcs[first].at(flushed(x));
    if (!std::isfinite(f.slope)) return {{flushed(x), flushed(x), {}, 0, f.value}};
    return {{segment(arcs[first]).from, segment(arcs[first]).to, {}, f.slope, f.value - f.slope * x}};
  }
  const auto joins_convexly = [&](std::size_t k, std::size_t other) {
    return arcs[k].from() > lower && arcs[k].from() < upper && !arcs[other].term->concave &&
           !bends_down_before(arcs, k);
  };
  while (first > 0 && joins_convexly(first, first - 1)) --first;
  while (last + 1 < arcs.size() && joins_convexly(last + 1, last + 1)) ++last;
  Envelope envelope;
  for (const Arc& arc : arcs.subspan(first, last - first + 1)) envelope.push_back(segment(arc));
  return envelope;
}

/// Aitken's extrapolation of three points that converge geometrically.
Doubles extrapolated(const Instance& instance, const Doubles& first, const Doubles& second, Doubles third) {
  for (std::size_t j = 0; j < third.size(); ++j) {
    const double ratio = (third[j] - second[j]) / (second[j] - first[j]);
    if (ratio > 0 && ratio < 1)
      third[j] = clip(third[j] + (third[j] - second[j]) * ratio / (1 - ratio), instance.lower[j], instance.upper[j]);
  }
  return third;
}

bool is_at_rest(const Doubles& before, const Doubles& after) {
  return std::ranges::equal(before, after, [](double a, double b) { return nearly_equal(a, b, at_rest_within); });
}

/// A row that always holds.
Row idle_row() { return {}; }

class LocalSolve {
 public:
  LocalSolve(const Functions& whole, const Instance& held, const Control& control)
      : held_(held),
        functions_(held),
        control_(control),
        enveloped_(functions_, where(functions_.slots(), [&](std::size_t slot) {
                     return !functions_.is_convex(slot) || !whole.breaks(functions_.variable(slot)).empty();
                   })) {}

  Point run(Doubles x, int rounds) {
    if (!held_.halves.empty()) return along_equalities(std::move(x), rounds);
    if (fit_of(held_, x).proves_feasible()) best_ = {x, {}};
    descend(x, rounds);
    if (best_.x.empty() && has_bent_rows() && project(x)) descend((best_ = {x, {}}).x, rounds);
    return std::move(best_);
  }

 private:
  [[nodiscard]] bool has_bent_rows() const {
    const Indices& slots = enveloped_.replaced();
    return !slots.empty() && functions_.row(slots[slots.size() - 1]) != no_index;
  }

  [[nodiscard]] Doubles inside(Doubles x) const {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = clip(x[j], held_.lower[j], held_.upper[j]);
    return x;
  }

  [[nodiscard]] Instance majorised(const Doubles& around, bool upward) const {
    Envelope envelope;
    return enveloped_.build(
        held_.lower.expand(held_.size), held_.upper.expand(held_.size), [&](std::size_t k) -> const Envelope& {
          const Index slot = enveloped_.replaced()[k];
          const Index j = functions_.variable(slot);
          return envelope = majorant(functions_.arcs(slot), held_.lower[j], held_.upper[j], around[j], upward);
        });
  }

  /// Puts one linear row, with both sides, in the place of each pair of halves.
  void linearise_halves(Instance& instance, const Doubles& x) const {
    for (const auto& [first, second] : held_.halves) {
      Row& row = instance.rows[first] = linearised(held_.rows[first], x);
      row.lower = row.upper - (held_.rows[first].upper + held_.rows[second].upper);
      instance.rows[second] = idle_row();
    }
  }

  /// Newton's method for the nearest point that meets the rows.
  bool project(Doubles& x) const {
    for (int step = 0; step < most_projections && !control_.should_stop(); ++step) {
      if (fit_of(held_, x).primal <= data_noise) break;
      Instance nearest{held_.size, map(flushed, held_.lower), map(flushed, held_.upper), {}, 0, held_.rows};
      const Column weights = tabulate(x.size(), [&](std::size_t j) {
        const double range = finite_or(held_.upper[j] - held_.lower[j], 1 + std::abs(x[j]));
        return finite_or(1 / (range * range), 1);
      });
      nearest.costs = {{Indices::run(0, x.size()), quadratic_curves(weights, Column(x))}};
      for (Row& row : nearest.rows) row = row.curved() ? linearised(row, x) : row;
      linearise_halves(nearest, x);
      Answer next = solve_convex(nearest, {}, control_.quiet());
      if (next.x.empty() || next.x == x) break;
      x = inside(std::move(next.x));
    }
    return fit_of(held_, x).proves_feasible();
  }

  /// Improves `best_`, which may be empty, starting with the tangents at `around`.
  void descend(Doubles around, int rounds) {
    double least = best_.x.empty() ? infinity : objective_of(held_, best_.x);
    Doubles earlier;
    for (int round = 0, rests = 0; round < rounds && rests < 2 && (round == 0 || !control_.should_stop()); ++round) {
      Instance convex = majorised(around, round % 2 == 0);
      for (const Index i : idle_) convex.rows[i] = idle_row();
      Answer next = solve_convex(convex, best_.prices, control_.quiet());
      if (next.status == Status::optimal) next.x = inside(std::move(next.x));
      const double objective = next.status == Status::optimal ? objective_of(held_, next.x) : infinity;
      const bool was_plain = around == best_.x;
      if (objective == infinity || !(objective <= least + tied_within * std::abs(least))) {
        if (was_plain || best_.x.empty()) break;
        around = best_.x;
        continue;
      }
      rests = is_exact(around) ? 2 : is_at_rest(around, next.x) ? rests + 1 : 0;
      around = was_plain && !earlier.empty() && rests == 0 ? extrapolated(held_, earlier, best_.x, next.x) : next.x;
      earlier = was_plain ? best_.x : Doubles();
      std::tie(best_.x, best_.prices, least) = std::tuple(std::move(next.x), std::move(next.prices), objective);
    }
  }

  /// Whether each majorant is its function, on the whole of the held range.
  [[nodiscard]] bool is_exact(const Doubles& around) const {
    for (std::size_t k = 0; k < enveloped_.replaced().size(); ++k) {
      const Index slot = enveloped_.replaced()[k];
      const Index j = functions_.variable(slot);
      const Arc& arc = arc_at(functions_.arcs(slot), around[j]);
      if (!held_.fixed(j) && (arc.term->concave || arc.from() > held_.lower[j] || arc.to() < held_.upper[j]))
        return false;
    }
    return true;
  }

  Point along_equalities(Doubles x, int rounds) {
    if (!project(x)) return {};
    Instance tangent = majorised(x, true);
    linearise_halves(tangent, x);
    const Answer step = solve_convex(tangent, {}, control_.quiet());
    if (step.status != Status::optimal) return {x, {}};
    for (const auto& [first, second] : held_.halves) {
      if (step.prices[first] >= 0) idle_.push_back(first);
      if (step.prices[first] <= 0) idle_.push_back(second);
    }
    best_ = {x, {}};
    descend(x, rounds);
    const double before = objective_of(held_, x);
    if (project(best_.x) && objective_of(held_, best_.x) <= before + certified_within * std::abs(before))
      return std::move(best_);
    return {x, {}};
  }

  const Instance& held_;
  Functions functions_;
  const Control& control_;
  EnvelopedInstance enveloped_;
  std::vector<Index> idle_;  ///< the halves that do not press
  Point best_;
};

}  // namespace

Row linearised(const Row& row, const Doubles& x) {
  std::vector<std::pair<Index, double>> slopes;
  Sum rest;
  visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& f) {
    slopes.emplace_back(j, finite_or(f.slope, 0));
    rest += f.value;
    rest += -slopes.back().second * x[j];
  });
  std::ranges::sort(slopes);
  Vec<Index> variables(slopes.size());
  std::ranges::transform(slopes, variables.begin(), &std::pair<Index, double>::first);
  return {Indices(std::move(variables)),
          tabulate(slopes.size(), [&](std::size_t k) { return slopes[k].second; }),
          -infinity,
          row.upper - rest.value(),
          {},
          row.constants + std::abs(rest.value())};
}

Point solve_locally(const Functions& functions, Doubles x, int rounds, const Control& control) {
  const Held held(functions, x);
  if (!held.is_possible()) return {};
  if (!held.has_open_variables()) return {std::move(x), Doubles(functions.instance().rows.size(), not_a_number)};
  Point point = LocalSolve(functions, held.instance(), control).run(std::move(x), rounds);
  if (!point.x.empty()) point.prices = held.prices_at(point.x, point.prices);
  return point;
}

}  // namespace sep::solvers
