// Every primitive function. The language, the evaluators and the proofs all go by this table.

#include "function/primitives/exp-inl.hpp"
#include "function/primitives/log-inl.hpp"
#include "function/primitives/tanh-inl.hpp"
// These build on the ones above.
#include "function/primitives/circular-inl.hpp"
#include "function/primitives/gamma-inl.hpp"
#include "function/primitives/hyperbolic-inl.hpp"
#include "function/primitives/normal-inl.hpp"
#include "function/primitives/sigmoid-inl.hpp"

#if HWY_ONCE
namespace sep::solvers {

std::span<const Primitive* const> all_primitives() {
  namespace p = primitives;
  static constexpr std::array table{&p::exp,     &p::log,  &p::log1p,   &p::tanh,    &p::sech_squared,
                                    &p::sigmoid, &p::sinh, &p::cosh,    &p::sin,     &p::cos,
                                    &p::atan,    &p::erf,  &p::normcdf, &p::normpdf, &p::lgamma};
  return table;
}

}  // namespace sep::solvers
#endif
