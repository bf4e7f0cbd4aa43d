#include "rewrite/outer_function.hpp"
#include "audit/written.hpp"

namespace sep::runtime {
namespace {

/// weight*operation(inner) + constant, taken apart; or for any other shape, the whole as a function of the variable.
struct Layer {
  Formula outer, inner;
  double least_argument = -infinity;
  bool is_one_operation = false;
};

Layer outermost_layer(const Formula& formula) {
  const bool is_scaled = formula.fn() == Fn::sum && formula.args().size() == 1;
  const Formula& core = is_scaled ? formula.arg(0) : formula;
  if (core.fn() != Fn::power && core.fn() != Fn::primitive && core.fn() != Fn::abs) return {formula, {}};
  const Formula bare(core.operation(), {Formula()}, {core.numbers().begin(), core.numbers().end()});
  const bool is_root = core.fn() == Fn::power && has_domain(bare);
  return {is_scaled ? plus(scaled(formula.number(1), bare), formula.number(0)) : bare, core.arg(0),
          is_root                      ? 0
          : core.fn() == Fn::primitive ? core.primitive().least_argument
                                       : -infinity,
          true};
}

/// The widest interval around `range` on which the layer is monotone, so that the rewriting leans on as few bounds
/// as it can.
std::optional<std::pair<Interval, int>> branch_of(const Layer& layer, const Interval& range) {
  const Interval::Real least = layer.least_argument;
  for (const Interval& candidate :
       {all_numbers, Interval{0, Interval::endless}, Interval{-Interval::endless, 0}, range}) {
    if (candidate.low > std::max(range.low, least) || candidate.high < range.high) continue;
    const Interval branch{std::max(candidate.low, least), candidate.high};
    if (!(branch.low < branch.high) || !enclose(layer.outer, 0, branch).is_defined) continue;
    if (const int way = way_of(trend_of(layer.outer, 0, branch)); way != 0) return {{branch, way}};
  }
  return std::nullopt;
}

/// On one side of 0, `abs` is a line.
Formula without_abs(const Formula& outer, const Interval& branch) {
  const Formula line = scaled(branch.low >= 0 ? 1 : -1, {});
  return outer.fn() == Fn::abs ? line : plus(scaled(outer.number(1), line), outer.number(0));
}

}  // namespace

solvers::Jet OuterFunction::at(long double u) const {
  long double inside = std::clamp<long double>(u, from, to);
  if (std::isinf(inside)) inside = std::copysign(solvers::far_away, static_cast<double>(inside));
  const solvers::Jet jet = solvers::evaluate(formula, 0, inside, inside >= to ? -1 : 1);
  if (!std::isnan(jet.value)) return jet;
  const Written overflow = evaluate_as_written(formula, 0, Written{inside, 1});
  return {overflow.value, overflow.slope};
}

double OuterFunction::limit(double way) const {
  const double end = way > 0 ? to : from;
  const auto value = static_cast<double>(at(end).value);
  if (std::isfinite(end) || nearly_equal(value, static_cast<double>(at(way * std::sqrt(solvers::far_away)).value)))
    return value;
  const Interval range = enclose(formula, 0, {from, to}).range;
  return static_cast<double>(way > 0 ? range.high : range.low);
}

double OuterFunction::inverse(double value) const {
  double low = std::max(from, -solvers::far_away);
  double high = std::min(to, solvers::far_away);
  for (double middle = 0; (middle = solvers::middle_double(low, high)) != low && middle != high;)
    (at(middle).value <= value ? low : high) = middle;
  return as_decimal(low);
}

Peeling turned_to_rise(Peeling peeling, double way) {
  if (way > 0) return peeling;
  peeling.inner.multiply(-1);
  const OuterFunction& outer = peeling.outer;
  return {{substituted(outer.formula, scaled(-1, {})), -outer.to, -outer.from},
          std::move(peeling.inner),
          {-peeling.range.high, -peeling.range.low}};
}

std::optional<Peeling> peel_layer(Workspace& workspace, Index variable, const Formula& formula, const Place& place) {
  const Layer layer = outermost_layer(formula);
  if (!layer.is_one_operation && has_kink(layer.outer)) return std::nullopt;
  Separable inner = one_term(variable, layer.inner, place);
  const bool needs_no_range = std::isinf(layer.least_argument) && branch_of(layer, all_numbers);
  const Interval range = needs_no_range ? all_numbers : workspace.range_of(inner, [&](const Interval& own) {
    return branch_of(layer, own).has_value();
  });
  const auto found = branch_of(layer, range);
  if (!found) return std::nullopt;
  const auto& [branch, way] = *found;
  const OuterFunction outer{has_kink(layer.outer) ? without_abs(layer.outer, branch) : layer.outer,
                            static_cast<double>(branch.low), static_cast<double>(branch.high)};
  return turned_to_rise({outer, std::move(inner), range}, way);
}

}  // namespace sep::runtime
