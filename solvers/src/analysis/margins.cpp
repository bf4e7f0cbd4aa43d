#include "check/activity.hpp"
#include "solvers/analysis.hpp"

namespace sep::solvers {

Margins margins_at(const Instance& instance, const Point& point) {
  const Doubles& x = point.x;
  Aty aty = aty_of(instance, x, point.prices);
  Margins margins{Doubles(x.size()), Doubles(x.size()), std::move(aty.value), std::move(aty.size)};
  for (const Term& term : instance.costs) {
    visit_members(term, x.data(), 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
      if (term.covers(k, x[j])) margins.above[j] = f.slope;
      if (x[j] > term.from[k] && x[j] <= term.to[k]) margins.below[j] = f.slope;
    });
  }
  return margins;
}

double value_of(const Row& row, const Doubles& x) { return activity_of(row, x).value(); }

Row tangent_of(const Row& row, const Doubles& x) {
  if (!row.curved()) return row;
  Vec<Index> variables;
  Doubles slopes;
  visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& g) {
    variables.push_back(j);
    slopes.push_back(g.slope);
  });
  return {Indices(std::move(variables)), Column(std::move(slopes))};
}

}  // namespace sep::solvers
