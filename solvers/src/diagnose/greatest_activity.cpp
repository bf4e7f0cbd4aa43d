#include "diagnose/greatest_activity.hpp"

#include "check/refutations.hpp"
#include "presolve/recentring.hpp"
#include "problem/minimiser.hpp"
#include "problem/start.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// The weighted sum of the rows' linear parts. A coefficient that cancels to rounding level is 0.
Doubles combined_coefficients(const Instance& instance, std::span<const double> weights) {
  Doubles sum(instance.size, 0.0);
  Doubles size(instance.size, 0.0);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const auto add = [&](const Indices& variables, const Column& slopes) {
      for (std::size_t k = 0; weights[i] != 0 && k < variables.size(); ++k) {
        sum[variables[k]] += weights[i] * slopes[k];
        size[variables[k]] += std::abs(weights[i] * slopes[k]);
      }
    };
    add(instance.rows[i].variables, instance.rows[i].coefficients);
    for (const Term& term : instance.rows[i].terms) add(term.variables, term.slope);
  }
  for (std::size_t j = 0; j < sum.size(); ++j) sum[j] = std::abs(sum[j]) <= 16 * rounding * size[j] ? 0 : sum[j];
  return sum;
}

/// Finds the maximisers of the variables in curved rows, and adds those rows' terms to the activity.
void add_curved_rows(const Instance& instance, std::span<const double> weights, GreatestActivity& greatest, Sum& best) {
  Instance costless = without_costs(instance);
  for (Row& row : costless.rows) {
    for (Term& term : row.terms) term.slope = 0;
  }
  const Recentring centred(costless);
  Doubles x = centred.undo({starting_point(centred.instance())}).x;
  Doubles inverse_hessian(instance.size);
  LagrangianMinimiser(costless, 1).minimise({greatest.slope.data()}, weights, x, inverse_hessian);
  Doubles reachable = x;
  for (double& value : reachable) value = clip(value, -far_away, far_away);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    for (const Term& term : costless.rows[i].terms) {
      visit_members(term, reachable.data(), 0, weights[i] != 0 ? term.size() : 0,
                    [&](std::size_t k, Index j, const Derivatives& g) {
                      best += weights[i] * g.value;
                      greatest.noise += std::abs(weights[i]) * (data_noise * std::abs(g.value) +
                                                                4 * rounding * finite_or(std::abs(g.slope * x[j]), 0));
                      if (!term.curves->straight(k)) greatest.x[j] = x[j];
                    });
    }
  }
}

/// A slope that dies away far out can round to 0 long before its function has reached its limit. The far rates tell.
void mark_runaways(const Instance& instance, std::span<const double> weights, GreatestActivity& greatest) {
  for (const double direction : {1.0, -1.0}) {
    Doubles gain(instance.size, not_a_number);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      for (const Term& term : instance.rows[i].terms) {
        for (std::size_t k = 0; weights[i] != 0 && k < term.size(); ++k) {
          const Index j = term.variables[k];
          if (term.curves->straight(k) || std::isfinite(direction > 0 ? instance.upper[j] : instance.lower[j]))
            continue;
          const double rate = term.curves->tail(k, direction).rate;
          gain[j] = (std::isnan(gain[j]) ? direction * greatest.slope[j] : gain[j]) + weights[i] * rate;
        }
      }
    }
    for (std::size_t j = 0; j < instance.size; ++j) greatest.x[j] = gain[j] >= 0 ? direction * infinity : greatest.x[j];
  }
}

/// A row's greatest activity by interval arithmetic alone, which is enough to rule most rows out.
bool may_be_decisive(const Instance& instance, const Row& row, double weight) {
  double best = 0;
  double size = 0;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    const double a = weight * row.coefficients[k];
    const double term = times(a, a > 0 ? instance.upper[row.variables[k]] : instance.lower[row.variables[k]]);
    best += term;
    size += std::abs(term);
  }
  return row.curved() || (std::isfinite(best) && best <= weight * row.side(weight) + certified_within * size);
}

/// The row alone, over just its own variables, so that testing every row stays linear in the instance's size.
Instance isolate(const Instance& instance, Row row) {
  Vec<Index> used;
  const auto renumber = [&](Indices& variables) {
    for (std::size_t k = 0; k < variables.size(); ++k) used.push_back(variables[k]);
    variables = Indices::run(used.size() - variables.size(), variables.size());
  };
  renumber(row.variables);
  for (Term& term : row.terms) renumber(term.variables);
  const Indices own(std::move(used));
  Instance alone;
  alone.size = own.size();
  alone.lower = instance.lower.gather(own);
  alone.upper = instance.upper.gather(own);
  alone.costs = {linear_term(Indices::run(0, alone.size), 0)};
  alone.rows.push_back(std::move(row));
  return alone;
}

}  // namespace

GreatestActivity greatest_activity(const Instance& instance, std::span<const double> weights) {
  GreatestActivity greatest{infinity, 0, 0, Doubles(instance.size, not_a_number),
                            combined_coefficients(instance, weights)};
  Sum asked;
  bool curved = false;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double side = times(weights[i], instance.rows[i].side(weights[i]));
    asked += side;
    greatest.noise += data_noise * (std::abs(side) + std::abs(weights[i]) * instance.rows[i].constants);
    curved = curved || (weights[i] != 0 && instance.rows[i].curved());
  }
  greatest.asked = asked.value();
  if (!std::isfinite(greatest.asked)) return greatest;

  Sum best;
  if (curved) add_curved_rows(instance, weights, greatest, best);
  for (std::size_t j = 0; j < instance.size; ++j) {
    if (greatest.slope[j] == 0) continue;
    if (std::isnan(greatest.x[j])) greatest.x[j] = greatest.slope[j] > 0 ? instance.upper[j] : instance.lower[j];
    best += greatest.slope[j] * greatest.x[j];
    greatest.noise += data_noise * std::abs(greatest.slope[j] * greatest.x[j]);
  }
  greatest.best = std::isfinite(greatest.noise) ? best.value() : infinity;
  if (curved && !(std::abs(greatest.best - greatest.asked) > greatest.noise))
    mark_runaways(instance, weights, greatest);
  if (greatest.best <= greatest.asked + greatest.noise)
    greatest.attainment = attainment_of(instance, weights, greatest.x);
  return greatest;
}

Doubles find_single_row(const Instance& instance, bool (GreatestActivity::*test)() const) {
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Row& row = instance.rows[i];
    for (const double weight : {1.0, -1.0}) {
      if (row.allowed(weight) == 0 || !may_be_decisive(instance, row, weight)) continue;
      if (!(greatest_activity(isolate(instance, row), {&weight, 1}).*test)()) continue;
      Doubles weights(instance.rows.size(), 0.0);
      weights[i] = weight;
      return weights;
    }
  }
  return {};
}

}  // namespace sep::solvers
