// The careful evaluator: one member at a time, in extended precision. Where a formula has no value but a limit, as
// x*log(x) and x*exp(1/x) have at 0, it gives the limit.

#include <cmath>

#include "function/asymptotic.hpp"
#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace {

using Real = long double;

constexpr Jet unknown{not_a_number, not_a_number, not_a_number, 0, 0};

/// f(u), given f and its two derivatives at u's value.
Jet chain(const Jet& u, Real value, Real first, Real second) {
  const Real slope_size = times(std::abs(first), u.slope_size) + times(std::abs(times(second, u.slope)), u.value_size);
  return {value, first * u.slope, times(second, u.slope * u.slope) + times(first, u.curvature),
          std::abs(value) + times(std::abs(first), u.value_size), slope_size};
}

Jet multiply(const Jet& a, const Jet& b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope,
          times(a.curvature, b.value) + 2 * times(a.slope, b.slope) + times(a.value, b.curvature),
          times(a.value_size, std::abs(b.value)) + times(std::abs(a.value), b.value_size),
          times(a.slope_size, b.value_size) + times(a.value_size, b.slope_size)};
}

Jet divide(const Jet& a, const Jet& b) {
  const Real value = a.value / b.value;
  const Real slope = (a.slope - value * b.slope) / b.value;
  const Real divisor = std::abs(b.value);
  const Real value_size = (a.value_size + times(std::abs(value), b.value_size)) / divisor;
  return {value, slope, (a.curvature - 2 * times(slope, b.slope) - times(value, b.curvature)) / b.value, value_size,
          (a.slope_size + times(value_size, b.slope_size) + times(std::abs(slope), b.value_size)) / divisor};
}

class MemberEvaluator {
 public:
  MemberEvaluator(std::size_t member, Real x, double side) : member_(member), x_(x), side_(side) {}

  Jet of(const Formula& formula) {
    switch (formula.fn()) {
      case Fn::variable: return {x_, 1, 0, std::abs(x_), 1};
      case Fn::sum: return weighted_sum(formula);
      case Fn::product: return product(formula.arg(0), formula.arg(1));
      case Fn::quotient: return divide(of(formula.arg(0)), sided(of(formula.arg(1))));
      case Fn::power: return raise(of(formula.arg(0)), formula.number(0)[member_]);
      case Fn::primitive:
        if (formula.is(primitives::log) && formula.arg(0).fn() == Fn::sum) return logarithm_of_sum(formula.arg(0));
        return apply(formula.primitive(), of(formula.arg(0)));
      case Fn::abs:
      case Fn::max:
      case Fn::select:
      case Fn::table:
      case Fn::data:
      case Fn::piecewise: break;
    }
    return unknown;
  }

  /// Whether a divisor, or the argument of a logarithm or root, was 0.
  [[nodiscard]] bool is_singular() const { return singular_; }

 private:
  /// A divisor of 0 gets the sign that it has just beside x; if its slope does not tell, the result is unknown.
  Jet sided(Jet u) {
    if (u.value != 0) return u;
    singular_ = true;
    u.value = u.slope != 0 ? std::copysign(Real{0}, side_ * u.slope) : not_a_number;
    return u;
  }

  Jet product(const Formula& first, const Formula& second) {
    const Jet a = of(first);
    const Jet b = of(second);
    // Entropy meets 0*log(0) too often to leave it to a series.
    const auto is_entropy = [](const Jet& u, const Formula& other, const Jet& v) {
      return u.value == 0 && std::isnormal(u.slope) && v.value == -infinity && other.is(primitives::log) &&
             as_line(other.arg(0));
    };
    const Real slope = is_entropy(a, second, b) ? a.slope : is_entropy(b, first, a) ? b.slope : 0;
    return slope != 0 ? Jet{0, -slope * infinity, side_ * slope * infinity, 0, infinity} : multiply(a, b);
  }

  Jet raise(const Jet& u, Real exponent) {
    const bool whole = exponent == std::floor(exponent);
    const Real base = whole ? (exponent < 0 ? sided(u) : u).value : u.value <= 0 ? 0 : u.value;
    singular_ = singular_ || (base == 0 && !whole);
    const Real value = std::pow(base, exponent);
    if (std::isinf(value) && base != 0 && std::isfinite(base)) return unknown;
    if (base != 0 && std::isfinite(value)) {
      return chain(u, value, exponent * value / base, exponent * (exponent - 1) * value / base / base);
    }
    return chain(u, value, times(exponent, std::pow(base, exponent - 1)),
                 times(exponent * (exponent - 1), std::pow(base, exponent - 2)));
  }

  /// An overflow is NaN, since as an infinity it would be cancelled by a zero further on.
  Jet apply(const Primitive& function, const Jet& u) {
    const bool at_edge = function.has_domain() && u.value <= function.least_argument;
    singular_ = singular_ || at_edge;
    const auto [value, first, second] = function.at(at_edge ? function.least_argument : u.value);
    return std::isinf(value) && std::isfinite(u.value) && !at_edge ? unknown : chain(u, value, first, second);
  }

  Jet shrunk_exponential(Jet u, Real shift) {
    u.value -= shift;
    return apply(primitives::exp, u);
  }

  /// The sum divided by exp(shift).
  Jet weighted_sum(const Formula& formula, Real shift = 0) {
    const Real shrink = shift == 0 ? 1 : std::exp(-shift);
    Jet sum{shrink * formula.number(0)[member_], 0, 0, shrink * std::abs(formula.number(0)[member_]), 0};
    for (std::size_t i = 0; i < formula.args().size(); ++i) {
      const bool is_exp = formula.arg(i).is(primitives::exp);
      const Real weight = (is_exp ? 1 : shrink) * formula.number(i + 1)[member_];
      if (weight == 0) continue;
      const Jet term = is_exp ? shrunk_exponential(of(formula.arg(i).arg(0)), shift) : of(formula.arg(i));
      sum = {sum.value + weight * term.value, sum.slope + weight * term.slope, sum.curvature + weight * term.curvature,
             sum.value_size + std::abs(weight) * term.value_size, sum.slope_size + std::abs(weight) * term.slope_size};
    }
    return sum;
  }

  /// log(a + exp(u) + ...) is close to u long after exp(u) has overflowed, so the largest exponent is taken out first.
  Jet logarithm_of_sum(const Formula& sum) {
    Real shift = 0;
    for (const Formula& term : sum.args()) {
      if (term.is(primitives::exp)) shift = std::max(shift, of(term.arg(0)).value);
    }
    shift = shift > 1000 && std::isfinite(shift) ? shift : 0;
    Jet result = apply(primitives::log, weighted_sum(sum, shift));
    result.value += shift;
    return result;
  }

  std::size_t member_;
  Real x_;
  double side_;
  bool singular_ = false;
};

}  // namespace

Jet evaluate(const Formula& formula, std::size_t member, long double x, double side) {
  MemberEvaluator evaluator(member, x, side);
  const Jet jet = evaluator.of(formula);
  const bool is_open = evaluator.is_singular() && (std::isnan(jet.value) || std::isnan(jet.slope));
  return is_open ? limit_at(formula, member, x, side) : jet;
}

}  // namespace sep::solvers
