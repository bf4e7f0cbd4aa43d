// w*exp(u), which is its own slope in u.

#include "function/curves/family.hpp"
#include "function/curves/inverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void minimise_exponential(const InverseBatch& columns, const Subproblems& batch) {
  minimise_by(columns, batch, [](V q, V /*exponent*/) HWY_ATTR { return Inverted{log(q), all(1) / q}; });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

std::optional<Inverse> match_exponential(const Candidate& candidate) {
  const std::optional<Line> u = line_inside(candidate.atom, primitives::exp);
  if (!u) return std::nullopt;
  return Inverse{SEP_KERNEL(minimise_exponential), 1 / (candidate.weight * u->slope), *u, 0, false};
}

}  // namespace sep::solvers
#endif
