// w*log(u), whose slope in u is w/u.

#include "function/curves/family.hpp"
#include "function/curves/inverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void minimise_logarithm(const InverseBatch& columns, const Subproblems& batch) {
  minimise_by(columns, batch, [](V q, V /*exponent*/) HWY_ATTR {
    const V u = all(1) / hn::IfThenElseZero(hn::Gt(q, all(0)), q);
    return Inverted{u, hn::Neg(u * u)};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

std::optional<Inverse> match_logarithm(const Candidate& candidate) {
  const bool one_plus = candidate.atom.is(primitives::log1p);
  const std::optional<Line> u = line_inside(candidate.atom, one_plus ? primitives::log1p : primitives::log);
  if (!u) return std::nullopt;
  return Inverse{SEP_KERNEL(minimise_logarithm), 1 / (candidate.weight * u->slope),
                 Line{u->slope, u->constant + (one_plus ? 1 : 0)}, 0, false};
}

}  // namespace sep::solvers
#endif
