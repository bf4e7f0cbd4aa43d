#include "function/asymptotic.hpp"

#include "function/series.hpp"
#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace asymptotic {
namespace {

Series expansion(const Formula& formula, std::size_t member, const Series& x) {
  const auto arg = [&](std::size_t i) { return expansion(formula.arg(i), member, x); };
  switch (formula.fn()) {
    case Fn::variable: return x;
    case Fn::sum: {
      Series sum = single(formula.number(0)[member]);
      for (std::size_t i = 0; i < formula.args().size(); ++i) {
        if (const double weight = formula.number(i + 1)[member]; weight != 0) sum = sum + arg(i) * single(weight);
      }
      return sum;
    }
    case Fn::product: return arg(0) * arg(1);
    case Fn::quotient: return arg(0) * raised(arg(1), -1);
    case Fn::power: return raised(arg(0), formula.number(0)[member]);
    case Fn::primitive: return formula.primitive().expansion(arg(0));
    case Fn::abs:
    case Fn::max:
    case Fn::select:
    case Fn::table:
    case Fn::data:
    case Fn::piecewise: break;
  }
  throw Unknown();
}

/// The limit of series/t^power. If it is finite, that summand is taken out of the series.
Real take_limit(Series& series, Real power) {
  const Order order = power_of_t(power);
  if (series.summands.empty()) return series.remainder && compare(*series.remainder, order) >= 0 ? not_a_number : 0;
  const Real coefficient = series.summands[0].coefficient;
  const int growth = compare(series.summands[0].order, order);
  if (growth == 0) series.summands.erase(series.summands.begin());
  return growth > 0 ? coefficient * infinity : growth == 0 ? coefficient : 0;
}

/// x in terms of t, which is measured from where the formula bends so that no constant overflows.
Series far_out(double origin, double direction) { return single(direction, power_of_t(1)) + single(origin); }

}  // namespace
}  // namespace asymptotic

Tail tail_of(const Formula& formula, std::size_t member, double direction) {
  try {
    const double origin = bend_of(formula, member).origin;
    asymptotic::Series series = asymptotic::expansion(formula, member, asymptotic::far_out(origin, direction));
    const long double rate = asymptotic::take_limit(series, 1);
    const long double rest = std::isfinite(rate) ? asymptotic::take_limit(series, 0) - rate * direction * origin : rate;
    return {static_cast<double>(rate), static_cast<double>(rest)};
  } catch (const asymptotic::Unknown&) {
    return {not_a_number, not_a_number};
  }
}

Jet limit_at(const Formula& formula, std::size_t member, long double point, double side) {
  using asymptotic::single;
  try {
    asymptotic::Series series =
        asymptotic::expansion(formula, member, single(point) + single(side, asymptotic::power_of_t(-1)));
    const long double value = asymptotic::take_limit(series, 0);
    // On the way in from an infinite value, the slope is as steep the other way.
    if (!std::isfinite(value)) return {value, -side * value, value, std::abs(value), std::abs(value)};
    const long double rise = asymptotic::take_limit(series, -1);
    const long double curvature = std::isfinite(rise) ? 2 * asymptotic::take_limit(series, -2) : -rise;
    return {value, side * rise, curvature, std::abs(value), std::abs(rise)};
  } catch (const asymptotic::Unknown&) {
    return {not_a_number, not_a_number, not_a_number, 0, 0};
  }
}

}  // namespace sep::solvers
