// The chain rule over a batch. Compiled once for each vector target, hence the toggled guard.
#if defined(SEP_CHAIN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEP_CHAIN_INL
#undef SEP_CHAIN_INL
#else
#define SEP_CHAIN_INL
#endif

#include "base/lanes-inl.hpp"
#include "function/series.hpp"
#include "solvers/formula.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// f and its first two derivatives.
struct Outer {
  V value, first, second;
};

/// Turns the jets of u into those of `function(u, at)`.
template <class Function>
HWY_INLINE void chain(std::size_t count, const Jets& u, Function function) {
  across(count, [&](auto at) HWY_ATTR {
    const Outer f = function(at(u.value), at);
    const V slope = at(u.slope);
    at.put(u.value, f.value);
    at.put(u.slope, f.first * slope);
    at.put(u.curvature, f.second * slope * slope + f.first * at(u.curvature));
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
