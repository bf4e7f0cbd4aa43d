// Under linear rows, the segment from any plan to one on a pole holds only plans. If the other costs are not plus
// infinity at either end, the objective falls without limit along it.

#include "check/certificate.hpp"
#include "convex/convex.hpp"
#include "search/search.hpp"

namespace sep::solvers {
namespace {

struct Pole {
  Index variable = 0;
  double x = 0;
  double inward = 1;
};

std::vector<Pole> poles_of(const Instance& instance) {
  std::vector<Pole> poles;
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; term.concave && k < term.size(); ++k) {
      const Index j = term.variables[k];
      for (const Pole pole : {Pole{j, instance.lower[j], 1}, Pole{j, instance.upper[j], -1}}) {
        if (term.leads_on(k, pole.x, pole.inward) && !std::isfinite(term.at(k, pole.x).value)) poles.push_back(pole);
      }
    }
  }
  return poles;
}

Column with_value(const Column& column, std::size_t size, Index j, double value) {
  return tabulate(size, [&](std::size_t k) { return k == j ? value : column[k]; });
}

/// The plan nearest to `centre`, if none of its costs is plus infinity.
Doubles plan_near(const Instance& instance, Instance rows, const Column& centre, const Control& control) {
  rows.costs = {{Indices::run(0, rows.size), quadratic_curves(1, centre)}};
  Answer found = solve_convex(rows, {}, control.quiet());
  if (!fit_of(rows, found.x).proves_feasible()) return {};
  const CostLookup costs(instance);
  for (std::size_t j = 0; j < rows.size; ++j) {
    const bool is_on_pole = rows.fixed(j) && !instance.fixed(j);
    if (!is_on_pole && !(costs.at(j, found.x[j]).value < infinity)) return {};
  }
  return std::move(found.x);
}

}  // namespace

std::optional<Answer> approach_poles(Instance& instance, const Control& control) {
  for (const auto& [j, x, inward] : poles_of(instance)) {
    const std::size_t n = instance.size;
    Instance rows = without_costs(instance);
    rows.costs = {linear_term(Indices::run(0, n), with_value(0, n, j, inward))};
    Answer nearest = solve_convex(rows, {}, control.quiet());
    if (nearest.status == Status::infeasible) return nearest;
    if (nearest.status == Status::optimal && nearest.bound > inward * x) {
      Column& bounds = inward > 0 ? instance.lower : instance.upper;
      bounds = with_value(bounds, n, j, x + (inward * nearest.bound - x) / 2);
      continue;
    }
    const Doubles inside = plan_near(instance, rows, map(somewhere_inside, instance.lower, instance.upper), control);
    Answer verdict;
    if (inside.empty() || inside[j] == x) return verdict;
    std::tie(rows.lower, rows.upper) = std::pair(with_value(rows.lower, n, j, x), with_value(rows.upper, n, j, x));
    if (plan_near(instance, std::move(rows), Column(inside), control).empty()) return verdict;
    std::tie(verdict.status, verdict.kind, verdict.method) =
        std::tuple(Status::unbounded, Proof::pole, Method::recession);
    verdict.proof = with_value(0, n, j, -inward).expand(n);
    verdict.limit_at = x;
    return verdict;
  }
  return std::nullopt;
}

}  // namespace sep::solvers
