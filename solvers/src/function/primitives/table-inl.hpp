// Every primitive function. The language, the evaluators and the proofs all go by this table.

#include "function/primitives/exp-inl.hpp"
#include "function/primitives/log-inl.hpp"
#include "function/primitives/tanh-inl.hpp"

#if HWY_ONCE
namespace sep::solvers {

std::span<const Primitive* const> all_primitives() {
  namespace p = primitives;
  static constexpr std::array table{&p::exp, &p::log, &p::log1p, &p::tanh, &p::sech_squared};
  return table;
}

}  // namespace sep::solvers
#endif
