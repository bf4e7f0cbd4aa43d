#include "recognize/algebra.hpp"

namespace sep::runtime {
namespace {

using Type = Generator::Type;

constexpr std::size_t most_monomials = 3000;
constexpr double largest_whole_exponent = 64;
constexpr int largest_exponent = 1 << 16;

Polynomial symbol(int generator, int exponent = 1) { return {{{{generator, exponent}}, 1}}; }

Polynomial number(const Column& value) { return value.is(0) ? Polynomial{} : Polynomial{{{}, value}}; }

void add_term(Polynomial& sum, Monomial monomial, const Column& coefficient) {
  const auto [entry, is_new] = sum.try_emplace(std::move(monomial), coefficient);
  // Coefficients that should cancel have been through a few roundings by now.
  const auto add = [](double a, double b) { return nearly_equal(a, -b, 8 * solvers::rounding) ? 0 : a + b; };
  if (!is_new) entry->second = map(add, entry->second, coefficient);
  if (entry->second.is(0)) sum.erase(entry);
  if (sum.size() > most_monomials) throw TooIntricate();
}

Monomial product(const Monomial& a, const Monomial& b, int power_of_b = 1) {
  Monomial result = a;
  for (const auto& [generator, exponent] : b) {
    auto at = std::ranges::lower_bound(result, generator, {}, &std::pair<int, int>::first);
    if (at == result.end() || at->first != generator) at = result.insert(at, {generator, 0});
    at->second += power_of_b * exponent;
    if (std::abs(at->second) > largest_exponent) throw TooIntricate();
    if (at->second == 0) result.erase(at);
  }
  return result;
}

void add_product(Polynomial& sum, const Monomial& monomial, const Column& coefficient, const Polynomial& polynomial) {
  for (const auto& [other, weight] : polynomial) add_term(sum, product(monomial, other), coefficient * weight);
}

Polynomial product(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  for (const auto& [monomial, coefficient] : a) add_product(result, monomial, coefficient, b);
  return result;
}

Polynomial power_of_term(const Polynomial& term, int exponent) {
  if (term.empty()) throw TooIntricate();
  const auto& [monomial, coefficient] = *term.begin();
  const Column raised =
      map([exponent](double c) { return exponent == -1 ? 1 / c : std::pow(c, exponent); }, coefficient);
  if (raised.any([](double c) { return !std::isnormal(c); })) throw TooIntricate();
  return {{product({}, monomial, exponent), raised}};
}

bool alike(const Column& a, const Column& b) {
  return map([](double x, double y) { return nearly_equal(x, y, 2 * solvers::rounding) ? 1.0 : 0.0; }, a, b).is(1);
}

bool alike(const Polynomial& a, const Polynomial& b) {
  return std::ranges::equal(
      a, b, [](const auto& s, const auto& t) { return s.first == t.first && alike(s.second, t.second); });
}

int exponent_in(const Monomial& monomial, int generator) {
  const auto at = std::ranges::find(monomial, generator, &std::pair<int, int>::first);
  return at != monomial.end() ? at->second : 0;
}

Monomial common_factor(const Polynomial& polynomial, std::size_t generators) {
  Monomial factor;
  for (int generator = 0; !polynomial.empty() && generator < static_cast<int>(generators); ++generator) {
    int least = largest_exponent;
    for (const auto& term : polynomial) least = std::min(least, exponent_in(term.first, generator));
    if (least != 0) factor.emplace_back(generator, least);
  }
  return factor;
}

Polynomial divided(const Polynomial& polynomial, const Monomial& factor) {
  Polynomial quotient;
  for (const auto& [monomial, coefficient] : polynomial) quotient.emplace(product(monomial, factor, -1), coefficient);
  return quotient;
}

Polynomial replaced_in(const Polynomial& polynomial, int generator, const Polynomial& meaning) {
  std::vector<Polynomial> powers{number(1)};
  Polynomial result;
  for (const auto& [monomial, coefficient] : polynomial) {
    const int exponent = std::max(0, exponent_in(monomial, generator));
    if (exponent > largest_whole_exponent) throw TooIntricate();
    while (static_cast<int>(powers.size()) <= exponent) powers.push_back(product(powers.back(), meaning));
    add_product(result, product(monomial, {{generator, exponent}}, -1), coefficient,
                powers[static_cast<std::size_t>(exponent)]);
  }
  return result;
}

}  // namespace

Algebra::Algebra() : generators_{{Type::x, {}, 0, nullptr, number(1)}} {}

int Algebra::intern(Generator generator) {
  const auto known = std::ranges::find_if(generators_, [&](const Generator& other) {
    return other.type == generator.type && other.primitive == generator.primitive &&
           alike(other.number, generator.number) && alike(other.argument, generator.argument);
  });
  const auto id = static_cast<int>(known - generators_.begin());
  if (known != generators_.end()) return id;
  generators_.push_back(std::move(generator));
  Polynomial slope = derivative_of_generator(id);
  generators_[static_cast<std::size_t>(id)].derivative = std::move(slope);
  return id;
}

Polynomial Algebra::derivative_of_generator(int id) {
  const Generator self = generators_[static_cast<std::size_t>(id)];
  Polynomial inner = self.type == Type::shift ? number(1) : derivative(self.argument);
  switch (self.type) {
    case Type::primitive:
      if (self.primitive->derivative == nullptr) return {};
      return product(convert(self.primitive->derivative({}), self.argument), inner);
    case Type::power: return product(product({{{{id, 1}}, self.number}}, power_of_term(self.argument, -1)), inner);
    case Type::x:
    case Type::shift:
    case Type::sum: break;
  }
  return inner;
}

Polynomial Algebra::as_one_term(Polynomial polynomial) {
  if (polynomial.size() <= 1) return polynomial;
  const Monomial x{{0, 1}};
  if (polynomial.size() != 2 || !polynomial.contains({}) || !polynomial.contains(x) || polynomial[x].any(is_zero)) {
    return symbol(intern({Type::sum, std::move(polynomial)}));
  }
  // Scaling a line down to x - c lets its multiples be recognised as one.
  const Column centre = -polynomial[{}] / polynomial[x];
  return {{{{intern({Type::shift, {{{}, -centre}, {x, 1}}, centre}), 1}}, polynomial[x]}};
}

Polynomial Algebra::convert_power(const Formula& formula, const Polynomial& x) {
  const Polynomial base = as_one_term(convert(formula.arg(0), x));
  const Column& p = formula.number(0);
  const bool whole = p.uniform() && p[0] == std::floor(p[0]) && std::abs(p[0]) <= largest_whole_exponent;
  return whole ? power_of_term(base, static_cast<int>(p[0])) : symbol(intern({Type::power, base, p}));
}

Polynomial Algebra::convert(const Formula& formula) { return convert(formula, symbol(0)); }

Polynomial Algebra::convert(const Formula& formula, const Polynomial& x) {
  const auto operand = [&](std::size_t i) { return as_one_term(convert(formula.arg(i), x)); };
  switch (formula.fn()) {
    case Fn::variable: return x;
    case Fn::sum: {
      Polynomial sum = number(formula.number(0));
      for (std::size_t i = 0; i < formula.args().size(); ++i)
        add_product(sum, {}, formula.number(i + 1), convert(formula.arg(i), x));
      return sum;
    }
    case Fn::product:
    case Fn::quotient: {
      const Polynomial first = operand(0);
      return product(first, formula.fn() == Fn::product ? operand(1) : power_of_term(operand(1), -1));
    }
    case Fn::power: return convert_power(formula, x);
    case Fn::primitive:
      if (formula.primitive().definition != nullptr) return convert(formula.primitive().definition(formula.arg(0)), x);
      return symbol(intern({Type::primitive, operand(0), 0, &formula.primitive()}));
    case Fn::abs:
    case Fn::max:
    case Fn::select:
    case Fn::table:
    case Fn::data:
    case Fn::piecewise: break;
  }
  throw TooIntricate();
}

Polynomial Algebra::derivative(const Polynomial& polynomial) const {
  Polynomial result;
  for (const auto& [monomial, coefficient] : polynomial) {
    for (const auto& [generator, exponent] : monomial) {
      const Generator& own = generators_[static_cast<std::size_t>(generator)];
      if (own.primitive != nullptr && own.primitive->derivative == nullptr) throw TooIntricate();
      add_product(result, product(monomial, {{generator, 1}}, -1), coefficient * exponent, own.derivative);
    }
  }
  return result;
}

/// The outermost sum that stands in a numerator; -1 if none does. A lone shift stays, being as good a base as x.
int Algebra::next_to_expand(const Polynomial& polynomial) const {
  std::vector<int> lines;
  int sum = -1;
  for (const auto& term : polynomial) {
    for (const auto& [generator, exponent] : term.first) {
      const Generator& own = generators_[static_cast<std::size_t>(generator)];
      if (exponent > 0 && own.type == Type::sum) sum = std::max(sum, generator);
      if (exponent > 0 && own.is_line() && std::ranges::count(lines, generator) == 0) lines.push_back(generator);
    }
  }
  return sum >= 0 || lines.size() < 2 ? sum : std::ranges::max(lines);
}

Factored Algebra::factor(Polynomial polynomial) const {
  Monomial factor = common_factor(polynomial, generators_.size());
  Polynomial expanded = divided(polynomial, factor);
  try {
    Polynomial trial = expanded;
    Monomial more;
    for (int generator = next_to_expand(trial); generator >= 0; generator = next_to_expand(trial)) {
      trial = replaced_in(trial, generator, generators_[static_cast<std::size_t>(generator)].argument);
      const Monomial common = common_factor(trial, generators_.size());
      trial = divided(trial, common);
      more = product(more, common);
    }
    factor = product(factor, more);
    expanded = std::move(trial);
  } catch (const TooIntricate&) {  // the unexpanded form is still valid
  }
  Polynomial cofactor = divided(polynomial, factor);
  return {std::move(polynomial), std::move(factor), std::move(cofactor), std::move(expanded)};
}

}  // namespace sep::runtime
