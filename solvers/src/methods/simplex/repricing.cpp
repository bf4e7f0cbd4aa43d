#include "methods/simplex/repricing.hpp"

#include "check/activity.hpp"
#include "methods/simplex/simplex.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// The row in terms of a step from `x`, with only the sides that bind there.
Row tangent_row(const Row& row, const Doubles& x) {
  const Activity activity = activity_of(row, x);
  const double near = certified_within * activity.size;
  Row tangent{row.variables, row.coefficients, activity.above(row.lower) <= near ? 0 : -infinity,
              activity.above(row.upper) >= -near ? 0 : infinity};
  if (!row.curved()) return tangent;
  Vec<Index> variables;
  Doubles slopes;
  visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& g) {
    variables.push_back(j);
    slopes.push_back(finite_or(g.slope, 0));
  });
  return {Indices(std::move(variables)), Column(std::move(slopes)), tangent.lower, tangent.upper};
}

}  // namespace

Doubles prices_at(const Instance& instance, const Doubles& x, const Control& control) {
  const std::size_t size = instance.size;
  if (size * instance.rows.size() > large_tableau) return {};
  Doubles slopes(size);
  visit_variables(instance.costs, x.data(), [&](Index j, const Derivatives& f) { slopes[j] = finite_or(f.slope, 0); });
  Instance tangent{size,
                   tabulate(size, [&](std::size_t j) { return x[j] > instance.lower[j] ? -1.0 : 0.0; }),
                   tabulate(size, [&](std::size_t j) { return x[j] < instance.upper[j] ? 1.0 : 0.0; }),
                   {linear_term(Indices::run(0, size), Column(std::move(slopes)))}};
  for (const Row& row : instance.rows) tangent.rows.push_back(tangent_row(row, x));
  Doubles prices;
  solve_simplex(tangent, control, [&](Answer found) {
    if (found.status == Status::optimal) prices = std::move(found.prices);
    return !prices.empty();
  });
  return prices;
}

}  // namespace sep::solvers
