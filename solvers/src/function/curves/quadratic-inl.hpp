#include "base/lanes-inl.hpp"
#include "function/curves/quadratic.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void evaluate_quadratic(std::size_t count, View weights, View centres, const double* x, const Jets& out) {
  across(count, [&](auto at) HWY_ATTR {
    const V weight = at.streamed(weights);
    const V distance = at(x) - at.streamed(centres);
    at.put(out.value, weight * distance * distance);
    at.put(out.slope, (weight + weight) * distance);
    at.put(out.curvature, weight + weight);
  });
}

struct Minimised {
  V x, inverse_hessian;
};

HWY_INLINE Minimised quadratic_minimiser(V weight, V centre, V price, V lower, V upper) {
  // A straight member has an infinite inverse Hessian, which throws it to a bound unless the price is exactly 0.
  const V inverse_hessian = all(0.5) / hn::Abs(weight);
  const V x = clamp(centre + hn::IfThenZeroElse(hn::Eq(price, all(0)), price * inverse_hessian), lower, upper);
  return {x, hn::IfThenElseZero(hn::And(between(x, lower, upper), hn::IsFinite(inverse_hessian)), inverse_hessian)};
}

void minimise_quadratic(View weights, View centres, const Subproblems& batch) {
  across(batch.count, [&](auto at) HWY_ATTR {
    const auto [x, inverse_hessian] = quadratic_minimiser(at.streamed(weights), at.streamed(centres), at(batch.price),
                                                          at.streamed(batch.lower), at.streamed(batch.upper));
    at.put(batch.x, x);
    at.put(batch.inverse_hessian, inverse_hessian);
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

void Quadratic::evaluate(std::size_t first, std::size_t count, const double* x, const Jets& out) const {
  SEP_DISPATCH(evaluate_quadratic)(count, weight_.from(first), centre_.from(first), x, out);
}

void Quadratic::minimise(std::size_t first, const Subproblems& batch) const {
  SEP_DISPATCH(minimise_quadratic)(weight_.from(first), centre_.from(first), batch);
}

}  // namespace sep::solvers
#endif
