#include "problem/instance.hpp"

namespace sep::solvers {
namespace {

/// d*x^p, and only that, has the same elasticity x*g'/g = p everywhere, with x*g''/g' = p - 1.
bool is_one_power(const Instance& instance, const Row& row) {
  constexpr double tolerance = 1e-12;
  double power = not_a_number;
  bool matches = true;
  for (const double multiple : {1.0, 1.375, 3.25}) {
    const Doubles x = (instance.lower * multiple).expand(instance.size);
    std::size_t members = 0;
    visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& g) {
      power = finite_or(power, x[j] * g.slope / g.value);
      matches = matches && g.value > 0 && nearly_equal(x[j] * g.slope / g.value, power, tolerance) &&
                nearly_equal(x[j] * g.curvature / g.slope + 1, power, tolerance);
      ++members;
    });
    matches = matches && members == instance.size;
  }
  return matches && power > 1 + tolerance;
}

}  // namespace

CornerAssumptions check_corner(const Instance& instance) {
  CornerAssumptions holds;
  holds.one_curved_row = instance.rows.size() == 1 && instance.rows[0].curved();
  if (!holds.one_curved_row) return holds;
  holds.strictly_convex = instance.convex && !instance.has_pieces() && instance.strictly_convex();
  holds.positive_lower_bounds = !instance.lower.any([](double lower) { return !(lower > 0); });
  if (!holds.positive_lower_bounds) return holds;
  holds.row_is_one_power = is_one_power(instance, instance.rows[0]);
  // A convex cost that does not fall at its lower bound rises from there on.
  holds.rising_costs = true;
  visit_variables(instance.costs, instance.lower.expand(instance.size).data(), [&](Index j, const Derivatives& f) {
    holds.rising_costs = holds.rising_costs && (f.slope >= 0 || instance.fixed(j));
  });
  return holds;
}

}  // namespace sep::solvers
