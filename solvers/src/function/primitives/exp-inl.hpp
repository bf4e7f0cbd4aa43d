// exp(u)

#include "function/chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void chain_exp(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V value = exp(u);
    return Outer{value, value, value};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

constexpr Primitive exp{
    .name = "exp",
    .value = [](double u) { return std::exp(u); },
    .at =
        [](long double u) {
          const long double value = std::exp(u);
          return Taylor2{value, value, value};
        },
    .chain = SEP_KERNEL(chain_exp),
    .derivative = [](const Formula& u) { return Formula(exp, {u}); },
    .range = [](const Interval& u) { return Interval::of(std::exp(u.low), std::exp(u.high)).above_zero(); },
    .expansion = asymptotic::exponential_of,
    .is_exponential = true,
};

}  // namespace sep::solvers::primitives
#endif
