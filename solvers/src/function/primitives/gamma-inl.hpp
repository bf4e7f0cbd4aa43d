// log(gamma(u)) for u > 0, and its derivatives, the polygamma functions.

#include <numbers>

#include "function/chain-inl.hpp"
#include "function/special.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// Stirling's series, after the recurrence has moved a small argument up.
HWY_INLINE Outer log_gamma(V u) {
  const auto is_small = hn::Lt(u, all(stirling_from));
  V product = all(1);
  Outer f{all(0), all(0), all(0)};
  for (int k = 0; k < stirling_from; ++k) {
    const V inverse = hn::IfThenElseZero(is_small, all(1) / (u + all(k)));
    product = hn::IfThenElse(is_small, product * (u + all(k)), product);
    f = {f.value, f.first - inverse, f.second + inverse * inverse};
  }
  const V z = u + hn::IfThenElseZero(is_small, all(stirling_from));
  const V inverse = all(1) / z;
  V power = inverse;
  for (std::size_t k = 0; k < bernoulli.size(); ++k, power = power * inverse * inverse) {
    const V term = all(static_cast<double>(bernoulli[k])) * power;
    const auto n = static_cast<double>(2 * k + 2);
    f = {f.value + term * all(1 / (n * (n - 1))), f.first - term * inverse * all(1 / n),
         f.second + term * inverse * inverse};
  }
  const V logarithm = log(z);
  const V value = (z - all(0.5)) * logarithm - z + all(std::log(2 * std::numbers::pi) / 2) - log(product) + f.value;
  return {hn::IfThenElse(hn::Gt(u, all(0)), value, all(not_a_number)), logarithm - all(0.5) * inverse + f.first,
          inverse + all(0.5) * inverse * inverse + f.second};
}

void chain_lgamma(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR { return log_gamma(u); });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

extern const Primitive lgamma;

/// Proofs seldom go deeper than the fifth derivative.
inline constexpr int last_polygamma = 4;

template <int Order>
Formula polygamma_of(const Formula& u) {
  static constexpr Primitive primitive{
      .name = "polygamma",
      .value = [](double x) { return static_cast<double>(polygamma(Order, x)); },
      .at =
          [](long double x) {
            return Taylor2{polygamma(Order, x), polygamma(Order + 1, x), polygamma(Order + 2, x)};
          },
      .derivative = Order < last_polygamma ? polygamma_of<std::min(Order + 1, last_polygamma)> : nullptr,
      .range =
          [](const Interval& x) {
            const auto [low, high] =
                std::minmax({polygamma(Order, x.positive_part().low), polygamma(Order, x.positive_part().high)});
            return Interval::of(low, high);
          },
      .least_argument = 0,
      .is_public = false,
  };
  return {primitive, {u}};
}

/// The plain function would write its sign to a global.
inline long double log_of_gamma(long double u) {
  int sign = 0;
  return lgammal_r(u, &sign);
}

inline Interval log_gamma_over(const Interval& u) {
  constexpr long double lowest_at = 1.4616321449683623413L;
  const Interval inside = u.positive_part();
  return Interval::of(log_of_gamma(std::clamp(lowest_at, inside.low, inside.high)),
                      std::max(log_of_gamma(inside.low), log_of_gamma(inside.high)));
}

inline asymptotic::Series expand_log_gamma(const asymptotic::Series& u) {
  using asymptotic::single;
  if (divergence_of(u) == 0) return near_limit(lgamma.at, u + single(1)) + logarithm_of(u) * single(-1);
  return (u + single(-0.5)) * logarithm_of(u) + u * single(-1) +
         single(std::log(2 * std::numbers::pi_v<long double>) / 2) + raised(u, -1) * single(1.0L / 12) +
         remainder_like(raised(u, -3));
}

constexpr Primitive lgamma{
    .name = "lgamma",
    .value = [](double u) { return static_cast<double>(log_of_gamma(u)); },
    .at =
        [](long double u) {
          return Taylor2{log_of_gamma(u), polygamma(0, u), polygamma(1, u)};
        },
    .chain = SEP_KERNEL(chain_lgamma),
    .derivative = polygamma_of<0>,
    .range = log_gamma_over,
    .expansion = expand_log_gamma,
    .least_argument = 0,
};

}  // namespace sep::solvers::primitives
#endif
