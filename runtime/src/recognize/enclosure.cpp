#include "recognize/enclosure.hpp"

namespace sep::runtime {

using Real = Interval::Real;

Enclosure::Enclosure(const Algebra& algebra, std::size_t first, std::size_t count, solvers::View lower,
                     solvers::View upper)
    : first_(first), count_(count) {
  generators_.reserve(algebra.generators().size());
  for (const Generator& generator : algebra.generators()) generators_.push_back(of(generator, lower, upper));
}

Interval Enclosure::hull(const Column& column) const {
  double low = column[first_];
  double high = low;
  for (std::size_t k = first_ + 1; !column.uniform() && k < first_ + count_; ++k) {
    low = std::min(low, column[k]);
    high = std::max(high, column[k]);
  }
  return std::isfinite(high - low) ? Interval{low, high} : Interval{-Interval::endless, Interval::endless};
}

Interval Enclosure::power(const Interval& base, const Column& exponent) const {
  const Interval p = hull(exponent);
  const auto of_size = [&](const Interval& size) {
    if (p.low == p.high) {
      const auto [low, high] = std::minmax({std::pow(size.low, p.low), std::pow(size.high, p.low)});
      return Interval::of(low, high);
    }
    const auto [low, high] = std::minmax({std::pow(size.low, p.low), std::pow(size.low, p.high),
                                          std::pow(size.high, p.low), std::pow(size.high, p.high)});
    return Interval::of(low, high);
  };
  // Members are grouped so that their exponents are all fractional, all even or all odd.
  const double parity = std::abs(std::fmod(exponent[first_], 2));
  if (base.low >= 0 || (parity != 0 && parity != 1)) return of_size(base.positive_part());
  const Interval size = of_size({base.least_size(), base.most_size()});
  return parity == 0 ? size : Interval{-size.high, base.high <= 0 ? -size.low : size.high};
}

Interval Enclosure::of(const Generator& generator, solvers::View lower, solvers::View upper) const {
  if (generator.is_line()) {
    Interval range{Interval::endless, -Interval::endless};
    for (std::size_t i = 0; i < count_; ++i) {
      const Real centre = generator.number[first_ + i];
      range = {std::min(range.low, lower[i] - centre), std::max(range.high, upper[i] - centre)};
    }
    return range;
  }
  const Interval u = exactly(generator.argument);
  if (generator.type == Generator::Type::power) return power(u, generator.number);
  return generator.type == Generator::Type::primitive ? generator.primitive->range(u) : u;
}

Interval Enclosure::of(const Monomial& monomial) const {
  Interval product{1, 1};
  for (const auto& [generator, exponent] : monomial)
    product = product * generators_[static_cast<std::size_t>(generator)].power(exponent);
  return product;
}

Interval Enclosure::sum(const Polynomial& polynomial, Real margin) const {
  Interval total;
  for (const auto& [monomial, coefficient] : polynomial)
    total = total + hull(coefficient) * of(monomial) * Interval{1 - margin, 1 + margin};
  return total;
}

Real Enclosure::least_size(const Polynomial& polynomial) const {
  Real size = 0;
  for (const auto& [monomial, coefficient] : polynomial) size += (hull(coefficient) * of(monomial)).least_size();
  // A size that has overflowed says nothing of the terms' difference.
  return size < 1e4000L ? size : 0;
}

}  // namespace sep::runtime
