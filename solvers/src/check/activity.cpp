#include "check/activity.hpp"

#include "check/passes.hpp"

namespace sep::solvers {
namespace {

void add_linear_terms(const Row& row, std::span<const double> x, Activity& activity, PreciseSum& value) {
  const View coefficients = row.coefficients.from(0);
  if (row.variables.is_run() && row.variables.size() >= batch_size) {
    const ExactSums sums = exact_dot(row.variables.size(), coefficients, &x[row.variables[0]]);
    value += sums.total;
    activity = {0, sums.size, epsilon * sums.size};
    return;
  }
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    if (x[row.variables[k]] == 0) continue;
    const long double term = static_cast<long double>(coefficients[k]) * x[row.variables[k]];
    value += term;
    activity.size += std::abs(static_cast<double>(term));
  }
}

}  // namespace

double credited_size(const Jet& jet) {
  constexpr double nearest_to_a_pole = 1e-9;
  // slope/slope_size is about the relative distance to where the function breaks off or touches 0. Only towards a
  // pole is the value times the curvature as large as the slope's square.
  const bool is_wild = nearest_to_a_pole * jet.slope_size > std::abs(jet.slope) &&
                       nearest_to_a_pole * jet.value_size > std::abs(jet.value) &&
                       std::abs(jet.value * jet.curvature) > 0.999L * jet.slope * jet.slope;
  return static_cast<double>(is_wild || !std::isfinite(jet.value_size) ? std::abs(jet.value) : jet.value_size);
}

Activity activity_of(const Row& row, std::span<const double> x) {
  Activity activity;
  PreciseSum value;
  add_linear_terms(row, x, activity, value);
  for (const Term& term : row.terms) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      if (!term.covers(k, x[term.variables[k]])) continue;
      const Jet jet = term.jet(k, x[term.variables[k]]);
      value += jet.value;
      activity.size += credited_size(jet);
    }
  }
  activity.exact = value.value();
  activity.error += precise_rounding * activity.size;
  return activity;
}

double violation_of(const Row& row, const Activity& activity) {
  if (row.lower > row.upper || !std::isfinite(activity.value())) return infinity;
  return std::max({0.0, activity.above(row.upper) + activity.error, activity.error - activity.above(row.lower)});
}

Aty aty_of(const Instance& instance, std::span<const double> x, std::span<const double> prices) {
  Aty aty{Doubles(instance.size, 0.0), Doubles(instance.size, 0.0)};
  const auto add = [&](std::size_t i, Index j, double slope) {
    aty.value[j] += times(prices[i], slope);
    aty.size[j] += std::abs(times(prices[i], slope));
  };
  visit_priced_coefficients(instance, prices, add);
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    if (prices[i] != 0 && instance.rows[i].curved())
      visit_variables(instance.rows[i].terms, x.data(), [&](Index j, const Derivatives& g) { add(i, j, g.slope); });
  }
  return aty;
}

}  // namespace sep::solvers
