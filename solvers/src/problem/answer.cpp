#include "solvers/answer.hpp"

#include "problem/instance.hpp"

namespace sep::solvers {

std::string_view name_of(Method method) {
  switch (method) {
    case Method::none: break;
    case Method::corner: return "lower bounds (Theorem 2.1)";
    case Method::without_rows: return "each variable on its own";
    case Method::one_row: return "one-row price search";
    case Method::dual_newton: return "dual Newton (Theorem 2.2)";
    case Method::blocks: return "prices on blocks";
    case Method::active_set: return "active set";
    case Method::proximal: return "proximal dual Newton";
    case Method::simplex: return "simplex";
    case Method::refined_simplex: return "simplex by HiGHS, refined";
    case Method::interior: return "interior point";
    case Method::marginals: return "continuous optimum, then marginal costs";
    case Method::branch_and_bound: return "branch and bound";
    case Method::priced_search: return "branch and bound on prices";
    case Method::dynamic_programming: return "dynamic programming on the core";
    case Method::highs: return "HiGHS";
    case Method::outer_approximation: return "outer approximation over HiGHS";
    case Method::exhaustion: return "exhaustive search";
    case Method::crossed_bounds: return "crossed bounds";
    case Method::farkas: return "Farkas combination";
    case Method::recession: return "recession direction";
  }
  return "";
}

std::string_view name_of(Proof proof) {
  switch (proof) {
    case Proof::none: break;
    case Proof::dual_bound: return "dual bound";
    case Proof::forced: return "forced";
    case Proof::unit_steps: return "unit steps";
    case Proof::search: return "search";
    case Proof::highs: return "highs";
    case Proof::open_side: return "open side";
    case Proof::pole: return "pole";
    case Proof::farkas: return "farkas";
    case Proof::exhaustion: return "exhaustion";
    case Proof::ray: return "ray";
    case Proof::asymptote: return "asymptote";
  }
  return "none";
}

PriceRange fitting_prices(const Instance& instance, const Doubles& x) {
  const Column coefficients = dense_coefficients(instance.rows[0], instance.size);
  PriceRange range;
  for (const Term& term : instance.costs) {
    visit_members(term, x.data(), 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
      const double a = coefficients[j];
      if (a == 0) return;
      const bool can_rise = x[j] < instance.upper[j] && term.covers(k, x[j]);
      const bool can_fall = x[j] > instance.lower[j] && x[j] > term.from[k] && x[j] <= term.to[k];
      if (a > 0 ? can_rise : can_fall) range.upper = std::min(range.upper, f.slope / a);
      if (a > 0 ? can_fall : can_rise) range.lower = std::max(range.lower, f.slope / a);
    });
  }
  return {instance.ranks().max(range.lower), instance.ranks().min(range.upper)};
}

}  // namespace sep::solvers
