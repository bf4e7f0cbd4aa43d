// w*u^p, which takes in reciprocals and roots. Its slope in u is w*p*u^(p - 1).

#include "function/curves/family.hpp"
#include "function/curves/inverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// `Signed` is for even powers, whose base may have either sign. `columns.exponent` holds 1/(p - 1).
template <bool Signed>
HWY_INLINE void minimise_any_power(const InverseBatch& columns, const Subproblems& batch) {
  const bool simple = columns.exponent.data == nullptr && is_simple_exponent(columns.exponent.value);
  minimise_by(columns, batch, [&](V q, V exponent) HWY_ATTR {
    const V base = Signed ? hn::Abs(q) : hn::IfThenElseZero(hn::Gt(q, all(0)), q);
    const V size = simple ? raise(base, columns.exponent.value) : exp(exponent * log(base));
    const V u = Signed ? hn::CopySign(size, q) : size;
    return Inverted{u, exponent * u / q};
  });
}

void minimise_power(const InverseBatch& columns, const Subproblems& batch) {
  minimise_any_power<false>(columns, batch);
}
void minimise_even_power(const InverseBatch& columns, const Subproblems& batch) {
  minimise_any_power<true>(columns, batch);
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

std::optional<Inverse> match_power(const Candidate& candidate) {
  std::optional<Line> base = line_inside(candidate.atom, Fn::power);
  if (!base) return std::nullopt;
  const Column& p = candidate.atom.number(0);
  const Column side = map([](double a, double b, double lower,
                             double upper) { return a * somewhere_inside(lower, upper) + b < 0 ? -1.0 : 1.0; },
                          base->slope, base->constant, candidate.lower, candidate.upper);
  const auto is_even = [](double exponent) { return exponent > 0 && std::fmod(exponent, 2) == 0; };
  const bool even = p.uniform() && is_even(p[0]);
  if (!even && p.any(is_even)) return std::nullopt;
  Column weight = candidate.weight;
  if (!even && !side.is(1)) {
    // The base keeps one sign between the bounds, so turn it round where that is negative.
    weight = map([](double w, double sign, double exponent) { return w * std::pow(sign, exponent); }, weight, side, p);
    base = Line{base->slope * side, base->constant * side};
  }
  const Inverse::Kernel plain = SEP_KERNEL(minimise_power);
  const Inverse::Kernel both = SEP_KERNEL(minimise_even_power);
  return Inverse{even ? both : plain, 1 / (weight * p * base->slope), *base, 1 / (p - 1),
                 !p.any([](double exponent) { return exponent <= 1; })};
}

}  // namespace sep::solvers
#endif
