#include "rewrite/trend.hpp"

#include "recognize/sign_prover.hpp"

namespace sep::runtime {
namespace {

Interval point(double value) { return {value, value}; }

Enclosed enclose_power(Enclosed base, double p) {
  const Interval& u = base.range;
  const bool is_whole = p == std::floor(p);
  base.is_defined = base.is_defined && (is_whole ? p > 0 || u.low >= 0 || u.high <= 0 : u.low >= 0);
  if (is_whole && std::abs(p) < INT16_MAX) return {u.power(static_cast<int>(p)), base.is_defined};
  if (is_whole && u.low < 0) return {all_numbers, base.is_defined};
  const Interval size = u.positive_part();
  const auto [low, high] =
      std::minmax({std::pow(static_cast<double>(size.low), p), std::pow(static_cast<double>(size.high), p)});
  return {Interval::of(low, high), base.is_defined};
}

Interval within_domain(const Primitive& function, const Interval& u) {
  return {std::max<Interval::Real>(u.low, function.least_argument),
          std::max<Interval::Real>(u.high, function.least_argument)};
}

Enclosed enclose_primitive(const Primitive& function, const Enclosed& u) {
  const Interval inside = within_domain(function, u.range);
  return {function.range != nullptr ? function.range(inside) : enclose(function.definition({}), 0, inside).range,
          u.is_defined && u.range.low >= function.least_argument};
}

Enclosed enclose_piecewise(const Enclosed& u, std::span<const Column> points, std::size_t member) {
  const std::size_t count = points.size() / 2;
  Interval range{Interval::endless, -Interval::endless};
  for (const Column& ordinate : points.subspan(count))
    range = {std::min<Interval::Real>(range.low, ordinate[member]),
             std::max<Interval::Real>(range.high, ordinate[member])};
  return {range, u.is_defined && u.range.low >= points[0][member] && u.range.high <= points[count - 1][member]};
}

/// Tabulation later makes sure that it has a value wherever one is needed.
Enclosed enclose_by_points(const Formula& formula, std::size_t member) {
  if (formula.fn() == Fn::data) return {all_numbers};
  Interval range{Interval::endless, -Interval::endless};
  for (const Column& value : formula.numbers().subspan(formula.numbers().size() / 2))
    range = {std::fmin(range.low, Interval::Real{value[member]}), std::fmax(range.high, Interval::Real{value[member]})};
  return {range};
}

Trend of_way(double way) { return way > 0 ? Trend::rising : way < 0 ? Trend::falling : Trend::flat; }

Trend in_series(Trend outer, Trend inner) {
  if (outer == Trend::flat || inner == Trend::flat) return Trend::flat;
  return outer == Trend::unknown || inner == Trend::unknown ? Trend::unknown : of_way(way_of(outer) * way_of(inner));
}

Trend in_parallel(Trend a, Trend b) { return a == Trend::flat ? b : b == Trend::flat || a == b ? a : Trend::unknown; }

/// For a smooth formula without a pole in `x`.
Trend trend_by_slope(const Formula& formula, const Interval& x) {
  const auto low = static_cast<double>(x.low);
  const auto high = static_cast<double>(x.high);
  if (low >= high) return Trend::flat;
  const std::vector<Stretch> chart = SignProver(formula, 1).chart(0, low, high);
  return chart.size() > 1 || chart[0].sign == Sign::undecided ? Trend::unknown
                                                              : of_way(static_cast<double>(chart[0].sign));
}

Trend trend_of_power(const Interval& u, double p) {
  if (u.low >= 0 || p != std::floor(p)) return of_way(p);
  const bool is_odd = std::fmod(p, 2) != 0;
  if (u.high <= 0) return of_way(is_odd ? p : -p);
  return is_odd && p > 0 ? Trend::rising : Trend::unknown;
}

Trend trend_of_steps(std::span<const Column> points, std::size_t member, const Interval& u) {
  const std::size_t count = points.size() / 2;
  Trend trend = Trend::flat;
  for (std::size_t k = 1; k < count; ++k) {
    if (points[k][member] > u.low && points[k - 1][member] < u.high)
      trend = in_parallel(trend, of_way(points[count + k][member] - points[count + k - 1][member]));
  }
  return trend;
}

Trend trend_by_structure(const Formula& formula, std::size_t member, const Interval& x) {
  const auto inner = [&](std::size_t i) { return trend_of(formula.arg(i), member, x); };
  const auto argument = [&] { return enclose(formula.arg(0), member, x).range; };
  switch (formula.fn()) {
    case Fn::variable: return Trend::rising;
    case Fn::product:
    case Fn::select:
    case Fn::table:
    case Fn::data:
    case Fn::quotient: return Trend::unknown;
    case Fn::power: return in_series(trend_of_power(argument(), formula.number(0)[member]), inner(0));
    case Fn::abs: return in_series(trend_of_power(argument(), 2), inner(0));
    case Fn::max: return in_parallel(inner(0), inner(1));
    case Fn::piecewise: return in_series(trend_of_steps(formula.numbers(), member, argument()), inner(0));
    case Fn::primitive:
      if (formula.is(primitives::exp) || formula.is(primitives::log) || formula.is(primitives::log1p)) return inner(0);
      return in_series(
          trend_by_slope({formula.operation(), {Formula()}}, within_domain(formula.primitive(), argument())), inner(0));
    case Fn::sum: break;
  }
  Trend trend = Trend::flat;
  for (std::size_t i = 0; i < formula.args().size(); ++i)
    trend = in_parallel(trend, in_series(of_way(formula.number(i + 1)[member]), inner(i)));
  return trend;
}

}  // namespace

void IntervalSum::add(const Interval& term) {
  total_ = total_ + term;
  sizes_ = sizes_ + Interval{std::abs(term.low), std::abs(term.high)};
}

Interval IntervalSum::value() const {
  const auto cleaned = [](Interval::Real end, Interval::Real size) {
    return std::isfinite(end) && std::abs(end) <= solvers::rounding * size ? 0 : end;
  };
  return {cleaned(total_.low, sizes_.low), cleaned(total_.high, sizes_.high)};
}

Enclosed enclose(const Formula& formula, std::size_t member, const Interval& x) {
  if (formula.fn() == Fn::variable) return {x};
  const auto arg = [&](std::size_t i) { return enclose(formula.arg(i), member, x); };
  const Enclosed u = formula.fn() != Fn::sum ? arg(0) : Enclosed{};
  switch (formula.fn()) {
    case Fn::variable:
    case Fn::sum: break;
    case Fn::product:
    case Fn::quotient: {
      const Enclosed v = formula.fn() == Fn::product ? arg(1) : enclose_power(arg(1), -1);
      return {u.range * v.range, u.is_defined && v.is_defined};
    }
    case Fn::power: return enclose_power(u, formula.number(0)[member]);
    case Fn::primitive: return enclose_primitive(formula.primitive(), u);
    case Fn::abs: return {{u.range.least_size(), u.range.most_size()}, u.is_defined};
    case Fn::max: {
      const Enclosed v = arg(1);
      return {{std::max(u.range.low, v.range.low), std::max(u.range.high, v.range.high)}, u.is_defined && v.is_defined};
    }
    case Fn::piecewise: return enclose_piecewise(u, formula.numbers(), member);
    case Fn::select: {
      if (u.range.low >= 0 || u.range.high < 0) return arg(u.range.low >= 0 ? 1 : 2);
      const Enclosed a = arg(1);
      const Enclosed b = arg(2);
      return {{std::min(a.range.low, b.range.low), std::max(a.range.high, b.range.high)}, a.is_defined && b.is_defined};
    }
    case Fn::table:
    case Fn::data: return enclose_by_points(formula, member);
  }
  IntervalSum sum;
  sum.add(point(formula.number(0)[member]));
  bool is_defined = true;
  for (std::size_t i = 0; i < formula.args().size(); ++i) {
    const Enclosed term = arg(i);
    sum.add(point(formula.number(i + 1)[member]) * term.range);
    is_defined = is_defined && term.is_defined;
  }
  return {sum.value(), is_defined};
}

Trend trend_of(const Formula& formula, std::size_t member, const Interval& x) {
  const Trend trend = trend_by_structure(formula, member, x);
  if (trend != Trend::unknown || has_kink(formula) || !enclose(formula, member, x).is_defined) return trend;
  return trend_by_slope(simplified(formula.gather(Indices::run(member, 1))), x);
}

}  // namespace sep::runtime
