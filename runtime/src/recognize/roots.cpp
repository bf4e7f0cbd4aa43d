#include "recognize/roots.hpp"

#include "recognize/parabola.hpp"

namespace sep::runtime {
namespace {

/// weight*abs(base)^exponent
struct EvenPower {
  Column weight;
  Formula base;
  Column exponent;
};

std::optional<EvenPower> as_perfect_square(const Formula& formula) {
  const std::optional<Parabolas> parabolas = as_parabolas(formula);
  if (!parabolas || parabolas->weight.any([](double weight) { return !(weight > 0); })) return std::nullopt;
  const Column shift = parabolas->slope / (2 * parabolas->weight);
  const Column level = parabolas->slope * parabolas->centre + parabolas->constant;
  const auto touches = [](double a, double b) { return nearly_equal(a, b, 2 * solvers::rounding) ? 1.0 : 0.0; };
  if (!map(touches, level, parabolas->weight * shift * shift).is(1)) return std::nullopt;
  return EvenPower{parabolas->weight, plus({}, shift - parabolas->centre), 2};
}

std::optional<EvenPower> as_even_power(const Formula& formula) {
  if (auto square = as_perfect_square(formula)) return square;
  const auto is_odd = [](double p) { return std::fmod(p, 2) != 0; };
  if (formula.fn() == Fn::power && !formula.number(0).any(is_odd)) return {{1, formula.arg(0), formula.number(0)}};
  if (formula.fn() == Fn::product && same_formula(formula.arg(0), formula.arg(1))) return {{1, formula.arg(0), 2}};
  const bool is_multiple = formula.fn() == Fn::sum && formula.args().size() == 1 && formula.number(0).is(0) &&
                           !formula.number(1).any([](double weight) { return !(weight > 0); });
  std::optional<EvenPower> inner = is_multiple ? as_even_power(formula.arg(0)) : std::nullopt;
  if (inner) inner->weight = inner->weight * formula.number(1);
  return inner;
}

}  // namespace

Formula with_roots_of_squares_opened(const Formula& formula) {
  if (formula.fn() == Fn::variable) return formula;
  std::vector<Formula> args;
  for (const Formula& arg : formula.args()) args.push_back(with_roots_of_squares_opened(arg));
  const bool is_root = formula.fn() == Fn::power && !formula.number(0).any([](double p) { return p == std::floor(p); });
  const std::optional<EvenPower> square = is_root ? as_even_power(args[0]) : std::nullopt;
  if (!square) return make(formula.operation(), std::move(args), {formula.numbers().begin(), formula.numbers().end()});
  const Column weight = map([](double w, double p) { return std::pow(w, p); }, square->weight, formula.number(0));
  const Formula size = make(Fn::abs, {square->base});
  return SumBuilder().add(weight, make(Fn::power, {size}, {square->exponent * formula.number(0)})).build();
}

}  // namespace sep::runtime
