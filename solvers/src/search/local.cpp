// The convex-concave procedure: replace each concave arc by its tangent, which lies above it, solve, and repeat.

#include "check/certificate.hpp"
#include "convex/convex.hpp"
#include "search/envelope.hpp"
#include "search/search.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr int most_polish_rounds = 200;
/// A round that moves no variable by more than this share has converged.
constexpr double at_rest_within = 1e-14;
/// Local prices are shown if their dual error is within this.
constexpr double balanced_within = 1e-7;

/// A convex function that is nowhere below the cost on its stretch, and meets it at `x`. Where two arcs meet,
/// `upward` picks the side.
Envelope majorant(const Instance& instance, const CostLookup& costs, Index j, double x, bool upward) {
  const std::span<const Arc> arcs = costs.arcs(j);
  upward = x <= instance.lower[j] || (upward && x < instance.upper[j]);
  std::size_t first = 0;
  while (upward ? x >= arcs[first].to() : x > arcs[first].to()) ++first;
  std::size_t last = first;
  const auto segment = [&](const Arc& arc) {
    return Segment{std::max(arc.from(), instance.lower[j]), std::min(arc.to(), instance.upper[j]), arc};
  };
  if (arcs[first].term->concave) {
    const Derivatives f = arcs[first].at(x);
    if (!std::isfinite(f.slope)) return {{x, x, {}, 0, f.value}};
    return {{segment(arcs[first]).from, segment(arcs[first]).to, {}, f.slope, f.value - f.slope * x}};
  }
  while (first > 0 && !arcs[first - 1].term->concave && !costs.bends_down_before(j, first)) --first;
  while (last + 1 < arcs.size() && !arcs[last + 1].term->concave && !costs.bends_down_before(j, last + 1)) ++last;
  Envelope envelope;
  for (const Arc& arc : arcs.subspan(first, last - first + 1)) {
    if (segment(arc).from < segment(arc).to) envelope.push_back(segment(arc));
  }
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

Instance with_integers_held(Instance instance, const Doubles& x) {
  Doubles lower = instance.lower.expand(instance.size);
  Doubles upper = instance.upper.expand(instance.size);
  for (std::size_t k = 0; k < instance.integers.size(); ++k)
    lower[instance.integers[k]] = upper[instance.integers[k]] = x[instance.integers[k]];
  instance.lower = Column(std::move(lower));
  instance.upper = Column(std::move(upper));
  return instance;
}

/// A price means something only if it balances the true slopes, and its row has a variable that can answer to it.
void withdraw_empty_prices(const Instance& held, Answer& answer) {
  const bool balanced = assess(held, answer.x, answer.prices).certificate.dual <= balanced_within;
  for (std::size_t i = 0; i < held.rows.size(); ++i) {
    const Row& row = held.rows[i];
    const bool can_answer = row.curved() || !where(row.variables.size(), [&](std::size_t k) {
                                               return !held.fixed(row.variables[k]);
                                             }).empty();
    if (!balanced || !can_answer) answer.prices[i] = not_a_number;
  }
}

}  // namespace

void polish_locally(const Instance& instance, const CostLookup& costs, Answer& answer, const Control& control) {
  answer.prices.assign(instance.rows.size(), not_a_number);
  if (instance.integers.size() == instance.size) return;
  const Instance held = with_integers_held(instance, answer.x);
  std::vector<bool> replaced(instance.size);
  for (std::size_t j = 0; j < instance.size; ++j) replaced[j] = !costs.is_convex(j);
  const EnvelopedInstance enveloped(instance, replaced);
  Doubles around = answer.x;
  Doubles earlier;
  Envelope envelope;
  for (int round = 0, rests = 0; round < most_polish_rounds && rests < 2 && !control.should_stop(); ++round) {
    const Instance majorised = enveloped.build(
        held.lower.expand(held.size), held.upper.expand(held.size), [&](std::size_t k) -> const Envelope& {
          const Index j = enveloped.replaced()[k];
          return envelope = held.fixed(j) ? Envelope{{around[j], around[j], {}, 0, 0}}
                                          : majorant(held, costs, j, around[j], round % 2 == 0);
        });
    Answer next = solve_convex(majorised, answer.prices, control.quiet());
    const double objective = next.status == Status::optimal ? objective_of(instance, next.x) : infinity;
    const bool was_plain = around == answer.x;
    if (!(objective <= answer.objective + tied_within * std::abs(answer.objective))) {
      if (was_plain) break;
      around = answer.x;
      continue;
    }
    rests = is_at_rest(around, next.x) ? rests + 1 : 0;
    around = was_plain && !earlier.empty() && rests == 0 ? extrapolated(held, earlier, answer.x, next.x) : next.x;
    earlier = was_plain ? answer.x : Doubles();
    std::tie(answer.x, answer.prices, answer.objective) =
        std::tuple(std::move(next.x), std::move(next.prices), objective);
  }
  withdraw_empty_prices(held, answer);
}

}  // namespace sep::solvers
