// The loop that every closed-form family shares. Compiled once for each vector target, hence the toggled guard.

#if defined(SEP_INVERSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEP_INVERSE_INL
#undef SEP_INVERSE_INL
#else
#define SEP_INVERSE_INL
#endif

#include "base/lanes-inl.hpp"
#include "function/curves/family.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// The argument u at a scaled price q, and du/dq.
struct Inverted {
  V u, rate;
};

template <class Invert>
HWY_INLINE void minimise_by(const InverseBatch& columns, const Subproblems& batch, Invert invert) {
  const bool unit_slope = columns.slope.data == nullptr && columns.slope.value == 1;
  across(batch.count, [&](auto at) HWY_ATTR {
    const V scale = at(columns.scale);
    const V lower = at(batch.lower);
    const V upper = at(batch.upper);
    const V per_slope = unit_slope ? all(1) : all(1) / at(columns.slope);
    const Inverted inverted = invert(scale * at(batch.price), at(columns.exponent));
    const V x = clamp((inverted.u - at(columns.constant)) * per_slope, lower, upper);
    const V inverse_hessian = inverted.rate * scale * per_slope;
    at.put(batch.x, x);
    at.put(batch.inverse_hessian,
           hn::IfThenElseZero(hn::And(between(x, lower, upper), hn::IsFinite(inverse_hessian)), inverse_hessian));
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
