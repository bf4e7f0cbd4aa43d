#include "rewrite/exponents.hpp"
#include "model/composition.hpp"
#include "model/merging.hpp"

namespace sep::runtime {
namespace {

/// The weight of the logarithm in weight*log(u) + constant; 0 for any other function.
double weight_of_log(const Formula& outer) {
  const bool is_scaled = outer.fn() == Fn::sum && outer.args().size() == 1;
  const Formula& core = is_scaled ? outer.arg(0) : outer;
  if (!core.is(primitives::log) || core.arg(0).fn() != Fn::variable) return 0;
  return is_scaled ? outer.number(1)[0] : 1;
}

}  // namespace

bool is_log_of_exponentials(const OuterFunction& outer, const Separable& inner) {
  return weight_of_log(outer.formula) > 0 && !inner.parts.empty() && inner.constant[0] >= 0 &&
         std::ranges::all_of(inner.parts, [](const Part& part) {
           return part.atom.is(primitives::exp) && !part.weight.any([](double weight) { return weight < 0; });
         });
}

std::optional<double> exponent_at(const OuterFunction& outer, const Separable& inner, double value) {
  constexpr double harmless = 100;
  if (!is_log_of_exponentials(outer, inner)) return std::nullopt;
  const double level = std::round((value - static_cast<double>(outer.at(1).value)) / weight_of_log(outer.formula));
  return std::abs(level) > harmless && (level > 0 || inner.constant[0] == 0) ? std::optional(level) : std::nullopt;
}

Separable largest_exponent(const Separable& inner, Variables& variables) {
  std::vector<Placed> pieces;
  std::size_t size = 0;
  for (const Part& part : inner.parts) {
    pieces.push_back({{Separable::of(part.variable, part.atom.arg(0), part.place)}, Indices::run(size, part.size())});
    size += part.size();
  }
  const Place& place = inner.parts[0].place;
  return members_of({Composite::Type::maximum, 1, std::get<Separable>(merged(std::move(pieces), size, place)),
                     Indices::repeat(0, size), place},
                    variables);
}

void lower_exponents(OuterFunction& outer, Separable& inner, double level) {
  outer.formula = plus(outer.formula, weight_of_log(outer.formula) * level);
  inner.constant = solvers::times(inner.constant[0], std::exp(-level));
  for (Part& part : inner.parts) part.atom = make(primitives::exp, {plus(part.atom.arg(0), -level)});
}

}  // namespace sep::runtime
