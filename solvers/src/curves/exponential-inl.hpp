// w*exp(u), which is its own slope in u.

#include "curves/family.hpp"
#include "curves/inverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void respond_exponential(const InverseBatch& columns, const Response& batch) {
  respond_by(columns, batch, [](V q, V /*exponent*/) HWY_ATTR { return Inverted{log(q), all(1) / q}; });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

std::optional<Inverse> match_exponential(const Candidate& candidate) {
  const std::optional<Line> u = line_inside(candidate.atom, Fn::exp);
  if (!u) return std::nullopt;
  return Inverse{[](const InverseBatch& c, const Response& r) {
                   SEP_DISPATCH(respond_exponential)
                   (c, r);
                 },
                 1 / (candidate.weight * u->slope), *u, 0, false};
}

}  // namespace sep::solvers
#endif
