// The careful evaluator: one member at a time, with limits such as 0*log(0) taken as their value.

#include <cmath>

#include "core/numeric.hpp"
#include "formula/formula.hpp"

namespace sep::solvers {
namespace {

using Real = long double;

constexpr Jet unknown{not_a_number, not_a_number, not_a_number, 0, 0};

/// f(u), given f and its two derivatives at u's value.
Jet chain(const Jet& u, Real value, Real first, Real second) {
  const Real slope_size = times(std::abs(first), u.slope_size) + times(std::abs(times(second, u.slope)), u.value_size);
  return {value, times(first, u.slope), times(second, u.slope * u.slope) + times(first, u.curvature),
          std::abs(value) + times(std::abs(first), u.value_size), slope_size};
}

Jet multiply(const Jet& a, const Jet& b) {
  return {times(a.value, b.value), times(a.slope, b.value) + times(a.value, b.slope),
          times(a.curvature, b.value) + 2 * times(a.slope, b.slope) + times(a.value, b.curvature),
          times(a.value_size, std::abs(b.value)) + times(std::abs(a.value), b.value_size),
          times(a.slope_size, std::abs(b.value)) + times(std::abs(a.value), b.slope_size)};
}

Jet divide(const Jet& a, const Jet& b) {
  const Real value = a.value / b.value;
  const Real slope = (a.slope - times(value, b.slope)) / b.value;
  const Real divisor = std::abs(b.value);
  return {value, slope, (a.curvature - 2 * times(slope, b.slope) - times(value, b.curvature)) / b.value,
          (a.value_size + times(std::abs(value), b.value_size)) / divisor,
          (a.slope_size + times(std::abs(value), b.slope_size)) / divisor};
}

Jet raise(const Jet& u, Real exponent) {
  const Real base = exponent == std::floor(exponent) ? u.value : std::max(u.value, Real{0});
  const Real value = std::pow(base, exponent);
  if (std::isinf(value) && base != 0 && std::isfinite(base)) return unknown;
  if (base != 0 && std::isfinite(value)) {
    return chain(u, value, exponent * value / base, exponent * (exponent - 1) * value / base / base);
  }
  return chain(u, value, times(exponent, std::pow(base, exponent - 1)),
               times(exponent * (exponent - 1), std::pow(base, exponent - 2)));
}

Jet logarithm(const Jet& u, Real shift) {
  const Real argument = std::max(u.value + shift, Real{0});
  const Real value = shift == 0 ? std::log(argument) : std::log1p(std::max(u.value, Real{-1}));
  return chain(u, value, 1 / argument, -1 / argument / argument);
}

/// exp(u - shift). An overflow is NaN, since as an infinity it would be cancelled by a zero further on.
Jet exponential(const Jet& u, Real shift) {
  const Real value = std::exp(u.value - shift);
  return std::isinf(value) && std::isfinite(u.value) ? unknown : chain(u, value, value, value);
}

/// The sum divided by exp(shift).
Jet weighted_sum(const Formula& formula, std::size_t member, Real x, Real shift = 0) {
  const Real shrink = shift == 0 ? 1 : std::exp(-shift);
  Jet sum{shrink * formula.number(0)[member], 0, 0, shrink * std::abs(formula.number(0)[member]), 0};
  for (std::size_t i = 0; i < formula.args().size(); ++i) {
    const bool is_exp = formula.arg(i).fn() == Fn::exp;
    const Real weight = (is_exp ? 1 : shrink) * formula.number(i + 1)[member];
    if (weight == 0) continue;
    const Jet term =
        is_exp ? exponential(evaluate(formula.arg(i).arg(0), member, x), shift) : evaluate(formula.arg(i), member, x);
    sum = {sum.value + weight * term.value, sum.slope + weight * term.slope, sum.curvature + weight * term.curvature,
           sum.value_size + std::abs(weight) * term.value_size, sum.slope_size + std::abs(weight) * term.slope_size};
  }
  return sum;
}

/// log(a + exp(u) + ...) is close to u long after exp(u) has overflowed, so the largest exponent is taken out first.
Jet logarithm_of_sum(const Formula& sum, std::size_t member, Real x) {
  Real shift = 0;
  for (const Formula& term : sum.args()) {
    if (term.fn() == Fn::exp) shift = std::max(shift, evaluate(term.arg(0), member, x).value);
  }
  shift = shift > 1000 && std::isfinite(shift) ? shift : 0;
  Jet result = logarithm(weighted_sum(sum, member, x, shift), 0);
  result.value += shift;
  return result;
}

}  // namespace

Jet evaluate(const Formula& formula, std::size_t member, long double x) {
  if (formula.fn() == Fn::variable) return {x, 1, 0, std::abs(x), 1};
  if (formula.fn() == Fn::sum) return weighted_sum(formula, member, x);
  if (formula.fn() == Fn::log && formula.arg(0).fn() == Fn::sum) return logarithm_of_sum(formula.arg(0), member, x);
  const Jet u = evaluate(formula.arg(0), member, x);
  switch (formula.fn()) {
    case Fn::product: return multiply(u, evaluate(formula.arg(1), member, x));
    case Fn::quotient: return divide(u, evaluate(formula.arg(1), member, x));
    case Fn::power: return raise(u, formula.number(0)[member]);
    case Fn::log: return logarithm(u, 0);
    case Fn::log1p: return logarithm(u, 1);
    case Fn::exp: return exponential(u, 0);
    case Fn::tanh: {
      const Real value = std::tanh(u.value);
      const Real secant = 1 / std::cosh(u.value);
      return chain(u, value, secant * secant, -2 * value * secant * secant);
    }
    default: return unknown;
  }
}

}  // namespace sep::solvers
