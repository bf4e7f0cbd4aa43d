// sin(u), cos(u) and atan(u).

#include <numbers>

#include "function/chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// The sine and the cosine. They are NaN beyond a million quarter turns.
HWY_INLINE Outer sine(V u) {
  // pi/2 in three parts, of which the first two times a count of quarter turns below 2^20 are exact.
  constexpr double first = 0x1.921fb544p+0, second = 0x1.0b4611a6p-34, third = 0x1.3198a2e037073p-69;
  const V turns = hn::Round(u * all(2 / std::numbers::pi));
  const V rest = hn::IfThenElse(hn::Lt(hn::Abs(turns), all(0x1p20)),
                                u - turns * all(first) - turns * all(second) - turns * all(third), all(not_a_number));
  V sin = all(1);
  V cos = all(1);
  for (int k = 18; k > 0; k -= 2) {
    sin = all(1) - sin * rest * rest * all(1.0 / (k * (k + 1)));
    cos = all(1) - cos * rest * rest * all(1.0 / (k * (k - 1)));
  }
  const V quarter = turns - all(4) * hn::Floor(turns * all(0.25));
  const auto is_odd = hn::Or(hn::Eq(quarter, all(1)), hn::Eq(quarter, all(3)));
  const V sign = hn::IfThenElse(hn::Lt(quarter, all(2)), all(1), all(-1));
  const V value = sign * hn::IfThenElse(is_odd, cos, sin * rest);
  return {value, sign * hn::IfThenElse(is_odd, hn::Neg(sin * rest), cos), hn::Neg(value)};
}

void chain_sin(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR { return sine(u); });
}

void chain_cos(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const Outer s = sine(u);
    return Outer{s.first, s.second, hn::Neg(s.first)};
  });
}

void chain_atan(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V slope = all(1) / (all(1) + u * u);
    return Outer{hn::Atan(tag, u), slope, all(-2) * u * slope * slope};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

extern const Primitive sin, cos, atan;

/// For a wave with these values at the ends of `u`, and a crest at `crest`.
inline Interval wave_over(const Interval& u, long double left, long double right, long double crest) {
  constexpr long double pi = std::numbers::pi_v<long double>;
  const long double slack = precise_rounding * u.most_size();
  const auto holds = [&](long double phase) {
    return !(phase + 2 * pi * std::ceil((u.low - slack - phase) / (2 * pi)) > u.high + slack);
  };
  return {holds(crest + pi) ? -1 : std::min(left, right), holds(crest) ? 1 : std::max(left, right)};
}

/// Far out, a wave is only known to be bounded.
inline asymptotic::Series expand_wave(const Primitive& wave, const asymptotic::Series& u) {
  return divergence_of(u) == 0 ? near_limit(wave.at, u) : remainder_like(asymptotic::single(1));
}

inline asymptotic::Series expand_atan(const asymptotic::Series& u) {
  using asymptotic::single;
  const int way = divergence_of(u);
  if (way == 0) return near_limit(atan.at, u);
  return single(way * std::numbers::pi_v<long double> / 2) + near_limit(atan.at, raised(u, -1)) * single(-1);
}

constexpr Primitive sin{
    .name = "sin",
    .value = [](double u) { return std::sin(u); },
    .at =
        [](long double u) {
          return Taylor2{std::sin(u), std::cos(u), -std::sin(u)};
        },
    .chain = SEP_KERNEL(chain_sin),
    .derivative = [](const Formula& u) { return Formula(cos, {u}); },
    .range =
        [](const Interval& u) {
          return wave_over(u, std::sin(u.low), std::sin(u.high), std::numbers::pi_v<long double> / 2);
        },
    .expansion = [](const asymptotic::Series& u) { return expand_wave(sin, u); },
};

constexpr Primitive cos{
    .name = "cos",
    .value = [](double u) { return std::cos(u); },
    .at =
        [](long double u) {
          return Taylor2{std::cos(u), -std::sin(u), -std::cos(u)};
        },
    .chain = SEP_KERNEL(chain_cos),
    .derivative = [](const Formula& u) { return scaled(-1, Formula(sin, {u})); },
    .range = [](const Interval& u) { return wave_over(u, std::cos(u.low), std::cos(u.high), 0); },
    .expansion = [](const asymptotic::Series& u) { return expand_wave(cos, u); },
};

constexpr Primitive atan{
    .name = "atan",
    .value = [](double u) { return std::atan(u); },
    .at =
        [](long double u) {
          const long double slope = 1 / (1 + u * u);
          return Taylor2{std::atan(u), slope, -2 * times(u, slope * slope)};
        },
    .chain = SEP_KERNEL(chain_atan),
    .derivative = [](const Formula& u) { return Formula(Fn::power, {plus(Formula(Fn::power, {u}, {2}), 1)}, {-1}); },
    .range =
        [](const Interval& u) {
          return Interval{std::atan(u.low), std::atan(u.high)};
        },
    .expansion = expand_atan,
};

}  // namespace sep::solvers::primitives
#endif
