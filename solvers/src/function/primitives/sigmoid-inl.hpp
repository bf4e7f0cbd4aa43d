// 1/(1 + exp(-u))

#include "function/chain-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void chain_sigmoid(std::size_t count, const Jets& jets) {
  chain(count, jets, [](V u, auto) HWY_ATTR {
    const V decay = exp(hn::Neg(hn::Abs(u)));
    const V larger = all(1) / (all(1) + decay);
    const V slope = decay * larger * larger;
    return Outer{hn::IfThenElse(hn::Lt(u, all(0)), decay * larger, larger), slope,
                 slope * hyperbolic_tangent(all(-0.5) * u).value};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers::primitives {

extern const Primitive sigmoid;

template <class Real>
Real logistic(Real u) {
  return u < 0 ? std::exp(u) / (1 + std::exp(u)) : 1 / (1 + std::exp(-u));
}

constexpr Primitive sigmoid{
    .name = "sigmoid",
    .value = logistic<double>,
    .at =
        [](long double u) {
          const long double slope = logistic(u) * logistic(-u);
          return Taylor2{logistic(u), slope, -slope * std::tanh(u / 2)};
        },
    .chain = SEP_KERNEL(chain_sigmoid),
    // As a product with itself, it cancels in the curvature of log(sigmoid(u)).
    .derivative =
        [](const Formula& u) {
          return Formula(Fn::product, {Formula(sigmoid, {u}), Formula(sigmoid, {scaled(-1, u)})});
        },
    .range =
        [](const Interval& u) {
          return Interval{logistic(u.low), logistic(u.high)}.above_zero();
        },
    .expansion =
        [](const asymptotic::Series& u) {
          return raised(asymptotic::single(1) + exponential_of(u * asymptotic::single(-1)), -1);
        },
    .is_exponential = true,
};

}  // namespace sep::solvers::primitives
#endif
