// w*u*log(u), whose slope in u is w*(log(u) + 1). The factor may be any multiple of the argument.

#include "function/curves/family.hpp"
#include "function/curves/inverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void minimise_entropy(const InverseBatch& columns, const Subproblems& batch) {
  minimise_by(columns, batch, [](V q, V /*exponent*/) HWY_ATTR {
    const V u = exp(q - all(1));
    return Inverted{u, u};
  });
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

std::optional<Inverse> match_entropy(const Candidate& candidate) {
  if (candidate.atom.fn() != Fn::product) return std::nullopt;
  const std::size_t logarithm = candidate.atom.arg(0).is(primitives::log) ? 0 : 1;
  const std::optional<Line> u = line_inside(candidate.atom.arg(logarithm), primitives::log);
  const std::optional<Line> factor = as_line(candidate.atom.arg(1 - logarithm));
  if (!u || !factor) return std::nullopt;
  const auto proportional = [](double a, double b) { return nearly_equal(a, b) ? 1.0 : 0.0; };
  if (!map(proportional, factor->slope * u->constant, factor->constant * u->slope).is(1)) return std::nullopt;
  return Inverse{SEP_KERNEL(minimise_entropy), 1 / (candidate.weight * factor->slope), *u, 0, true};
}

}  // namespace sep::solvers
#endif
