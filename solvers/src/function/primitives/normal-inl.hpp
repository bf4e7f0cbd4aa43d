// erf(u), and the standard normal distribution's function and density.

#include <numbers>

#include "function/chain-inl.hpp"
#include "function/special.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// erfc(|x|), given exp(-x^2).
HWY_INLINE V erfc_of_size(V x, V bell) {
  const V size = hn::Min(hn::Abs(x), all(30));
  const V t = (size - all(erfc_pivot)) / (size + all(erfc_pivot));
  const auto& coefficients = erfc_coefficients();
  V next = all(0);
  V after = next;
  for (std::size_t k = coefficients.size() - 1; k > 0; --k) {
    const V current = all(coefficients[k]) + (t + t) * next - after;
    after = next;
    next = current;
  }
  return bell * (all(coefficients[0]) + t * next - after) / (all(1) + size + size);
}

void chain_erf(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V bell = exp(hn::Neg(u * u));
    const V slope = all(2 * std::numbers::inv_sqrtpi) * bell;
    // Near 0, 1 - erfc would lose its digits, and this series has only positive terms.
    V series = all(1);
    for (int k = 13; k > 0; --k) series = all(1) + series * u * u * all(2.0 / (2 * k + 1));
    const V value = hn::IfThenElse(hn::Lt(hn::Abs(u), all(0.5)), slope * u * series,
                                   hn::CopySign(all(1) - erfc_of_size(u, bell), u));
    return Outer{value, slope, all(-2) * u * slope};
  });
}

void chain_normcdf(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V bell = exp(all(-0.5) * u * u);
    const V tail = all(0.5) * erfc_of_size(u * all(std::numbers::sqrt2 / 2), bell);
    const V density = all(std::numbers::inv_sqrtpi / std::numbers::sqrt2) * bell;
    return Outer{hn::IfThenElse(hn::Lt(u, all(0)), tail, all(1) - tail), density, hn::Neg(u * density)};
  });
}

void chain_normpdf(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V density = all(std::numbers::inv_sqrtpi / std::numbers::sqrt2) * exp(all(-0.5) * u * u);
    return Outer{density, hn::Neg(u * density), (u * u - all(1)) * density};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

extern const Primitive erf;

inline constexpr long double root_two = std::numbers::sqrt2_v<long double>;
inline constexpr long double per_root_pi = std::numbers::inv_sqrtpi_v<long double>;

inline long double density_at(long double u) { return per_root_pi / root_two * std::exp(-u * u / 2); }
inline long double share_below(long double u) { return std::erfc(-u / root_two) / 2; }
/// height*exp(-rate*u^2)
inline Formula bell_of(const Formula& u, long double height, double rate) {
  return scaled(static_cast<double>(height), Formula(exp, {scaled(-rate, Formula(Fn::power, {u}, {2}))}));
}
inline Formula density_of(const Formula& u) { return bell_of(u, per_root_pi / root_two, 0.5); }

inline asymptotic::Series expand_erf(const asymptotic::Series& u) {
  using asymptotic::single;
  const int way = divergence_of(u);
  if (way == 0) return near_limit(erf.at, u);
  const asymptotic::Series series = raised(u, -1) + raised(u, -3) * single(-0.5) + remainder_like(raised(u, -5));
  return single(way) + exponential_of(u * u * single(-1)) * series * single(-per_root_pi);
}

constexpr Primitive erf{
    .name = "erf",
    .value = [](double u) { return std::erf(u); },
    .at =
        [](long double u) {
          const long double slope = 2 * per_root_pi * std::exp(-u * u);
          return Taylor2{std::erf(u), slope, -2 * times(u, slope)};
        },
    .chain = SEP_KERNEL(chain_erf),
    .derivative = [](const Formula& u) { return bell_of(u, 2 * per_root_pi, 1); },
    .range =
        [](const Interval& u) {
          return Interval{std::erf(u.low), std::erf(u.high)};
        },
    .expansion = expand_erf,
    .is_exponential = true,
};

constexpr Primitive normcdf{
    .name = "normcdf",
    .value = [](double u) { return static_cast<double>(share_below(u)); },
    .at =
        [](long double u) {
          return Taylor2{share_below(u), density_at(u), -times(u, density_at(u))};
        },
    .chain = SEP_KERNEL(chain_normcdf),
    .derivative = density_of,
    .range =
        [](const Interval& u) {
          return Interval{share_below(u.low), share_below(u.high)}.above_zero();
        },
    .expansion =
        [](const asymptotic::Series& u) {
          using asymptotic::single;
          return single(0.5) + expand_erf(u * single(1 / root_two)) * single(0.5);
        },
    .is_exponential = true,
};

constexpr Primitive normpdf{
    .name = "normpdf",
    .value = [](double u) { return static_cast<double>(density_at(u)); },
    .at =
        [](long double u) {
          const long double density = density_at(u);
          return Taylor2{density, -times(u, density), times(u * u - 1, density)};
        },
    .chain = SEP_KERNEL(chain_normpdf),
    .expansion =
        [](const asymptotic::Series& u) {
          return exponential_of(u * u * asymptotic::single(-0.5)) * asymptotic::single(per_root_pi / root_two);
        },
    .is_exponential = true,
    .definition = density_of,
};

}  // namespace sep::solvers::primitives
#endif
