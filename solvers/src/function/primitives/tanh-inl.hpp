// tanh(u), and its derivative sech(u)^2, which as 1 - tanh(u)^2 would cancel to nothing far out.

#include "function/chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

HWY_INLINE Outer hyperbolic_tangent(V u) {
  const V decay = exp(all(-2) * hn::Abs(u));
  const V secant_squared = all(4) * decay / ((all(1) + decay) * (all(1) + decay));
  const V value = hn::Tanh(tag, clamp(u, all(-20), all(20)));
  return {value, secant_squared, all(-2) * value * secant_squared};
}

void chain_tanh(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR { return hyperbolic_tangent(u); });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

extern const Primitive tanh, sech_squared;

template <class Real>
Real squared_secant(Real u) {
  return 1 / std::cosh(u) / std::cosh(u);
}

/// In the form whose exponential dies away.
inline asymptotic::Series expand_tanh(const asymptotic::Series& u) {
  using asymptotic::single;
  const long double sign = !u.summands.empty() && u.summands[0].coefficient < 0 ? -1 : 1;
  return single(-sign) + raised(single(1) + exponential_of(u * single(-2 * sign)), -1) * single(2 * sign);
}

constexpr Primitive tanh{
    .name = "tanh",
    .value = [](double u) { return std::tanh(u); },
    .at =
        [](long double u) {
          const long double value = std::tanh(u);
          const long double slope = squared_secant(u);
          return Taylor2{value, slope, -2 * value * slope};
        },
    .chain = SEP_KERNEL(chain_tanh),
    .derivative = [](const Formula& u) { return Formula(sech_squared, {u}); },
    .range =
        [](const Interval& u) {
          return Interval{std::tanh(u.low), std::tanh(u.high)};
        },
    .expansion = expand_tanh,
    .is_exponential = true,
};

constexpr Primitive sech_squared{
    .name = "sech_squared",
    .value = squared_secant<double>,
    .at =
        [](long double u) {
          const long double value = squared_secant(u);
          return Taylor2{value, -2 * std::tanh(u) * value, value * (4 - 6 * value)};
        },

    .derivative =
        [](const Formula& u) {
          return scaled(-2, Formula(Fn::product, {Formula(sech_squared, {u}), Formula(tanh, {u})}));
        },
    .range =
        [](const Interval& u) {
          return Interval{squared_secant(u.most_size()), squared_secant(u.least_size())}.above_zero();
        },
    .is_public = false,
};

}  // namespace sep::solvers::primitives
#endif
