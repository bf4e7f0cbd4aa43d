// log(u), and log(1 + u), which keeps its digits near 0.

#include "function/chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

HWY_INLINE Outer logarithm(V value, V argument) {
  const V inverse = all(1) / hn::Max(argument, all(0));
  return {value, inverse, hn::Neg(inverse * inverse)};
}

void chain_log(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR { return logarithm(log(u), u); });
}

void chain_log1p(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V rounded = all(1) + u;
    return logarithm(log(rounded) + (u - (rounded - all(1))) / rounded, rounded);
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

constexpr Primitive log{
    .name = "log",
    .value = [](double u) { return std::log(u); },
    .at =
        [](long double u) {
          return Taylor2{std::log(u), 1 / u, -1 / u / u};
        },
    .chain = SEP_KERNEL(chain_log),
    .derivative = [](const Formula& u) { return Formula(Fn::power, {u}, {-1}); },
    .range =
        [](const Interval& u) {
          return Interval::of(std::log(u.positive_part().low), std::log(u.positive_part().high));
        },
    .expansion = asymptotic::logarithm_of,
    .least_argument = 0,
};

constexpr Primitive log1p{
    .name = "log1p",
    .value = [](double u) { return std::log1p(u); },
    .at =
        [](long double u) {
          return Taylor2{std::log1p(u), 1 / (1 + u), -1 / (1 + u) / (1 + u)};
        },
    .chain = SEP_KERNEL(chain_log1p),
    .expansion = [](const asymptotic::Series& u) { return logarithm_of(u + asymptotic::single(1)); },
    .least_argument = -1,
    .definition = [](const Formula& u) { return Formula(log, {plus(u, 1)}); },
};

}  // namespace sep::solvers::primitives
#endif
