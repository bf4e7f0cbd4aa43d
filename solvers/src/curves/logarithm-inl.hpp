// w*log(u), whose slope in u is w/u.

#include "curves/family.hpp"
#include "curves/inverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void respond_logarithm(const InverseBatch& columns, const Response& batch) {
  respond_by(columns, batch, [](V q, V /*exponent*/) HWY_ATTR {
    const V u = all(1) / hn::IfThenElseZero(hn::Gt(q, all(0)), q);
    return Inverted{u, hn::Neg(u * u)};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

std::optional<Inverse> match_logarithm(const Candidate& candidate) {
  const bool one_plus = candidate.atom.fn() == Fn::log1p;
  const std::optional<Line> u = line_inside(candidate.atom, one_plus ? Fn::log1p : Fn::log);
  if (!u) return std::nullopt;
  return Inverse{[](const InverseBatch& c, const Response& r) {
                   SEP_DISPATCH(respond_logarithm)
                   (c, r);
                 },
                 1 / (candidate.weight * u->slope), Line{u->slope, u->constant + (one_plus ? 1 : 0)}, 0, false};
}

}  // namespace sep::solvers
#endif
