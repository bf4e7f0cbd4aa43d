// sinh(u) and cosh(u).

#include "function/chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void chain_sinh(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V cosh = all(0.5) * (exp(u) + exp(hn::Neg(u)));
    // Near 0 the difference of the exponentials would lose its digits.
    const auto is_small = hn::Lt(hn::Abs(u), all(20));
    const V value = hn::IfThenElse(is_small, hn::Sinh(tag, hn::IfThenElseZero(is_small, u)), hn::CopySign(cosh, u));
    return Outer{value, cosh, value};
  });
}

void chain_cosh(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V value = all(0.5) * (exp(u) + exp(hn::Neg(u)));
    const V slope = value * hyperbolic_tangent(u).value;
    return Outer{value, slope, value};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

extern const Primitive sinh, cosh;

/// (exp(u) + sign*exp(-u))/2
inline asymptotic::Series half_sum_of_exponentials(const asymptotic::Series& u, double sign) {
  using asymptotic::single;
  return exponential_of(u) * single(0.5) + exponential_of(u * single(-1)) * single(sign / 2);
}

constexpr Primitive sinh{
    .name = "sinh",
    .value = [](double u) { return std::sinh(u); },
    .at =
        [](long double u) {
          return Taylor2{std::sinh(u), std::cosh(u), std::sinh(u)};
        },
    .chain = SEP_KERNEL(chain_sinh),
    .derivative = [](const Formula& u) { return Formula(cosh, {u}); },
    .range = [](const Interval& u) { return Interval::of(std::sinh(u.low), std::sinh(u.high)); },
    .expansion = [](const asymptotic::Series& u) { return half_sum_of_exponentials(u, -1); },
    .is_exponential = true,
};

constexpr Primitive cosh{
    .name = "cosh",
    .value = [](double u) { return std::cosh(u); },
    .at =
        [](long double u) {
          return Taylor2{std::cosh(u), std::sinh(u), std::cosh(u)};
        },
    .chain = SEP_KERNEL(chain_cosh),
    .derivative = [](const Formula& u) { return Formula(sinh, {u}); },
    .range = [](const Interval& u) { return Interval::of(std::cosh(u.least_size()), std::cosh(u.most_size())); },
    .expansion = [](const asymptotic::Series& u) { return half_sum_of_exponentials(u, 1); },
    .is_exponential = true,
};

}  // namespace sep::solvers::primitives
#endif
