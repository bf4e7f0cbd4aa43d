#pragma once

// What it costs to move a variable from one whole number to the next.

#include "check/passes.hpp"
#include "problem/instance.hpp"

namespace sep::solvers {

/// The cost of the unit between two neighbouring whole numbers. Large costs lose it in their difference, so where
/// integrating the slope agrees with that difference to its rounding, the integral is the better figure.
[[gnu::always_inline]] inline double unit_cost(const Derivatives& below, const Derivatives& above) {
  const double difference = above.value - below.value;
  const double integral = (below.slope + above.slope) / 2 + (below.curvature - above.curvature) / 12;
  return std::abs(difference - integral) <= finite_or(rounding * (std::abs(below.value) + std::abs(above.value)), -1)
             ? integral
             : difference;
}

[[gnu::always_inline]] inline double step_cost(double way, const Derivatives& here, const Derivatives& there) {
  return way > 0 ? unit_cost(here, there) : -unit_cost(there, here);
}

template <class Visit>
double visit_steps_of_pieces(const Instance& instance, const Doubles& x, std::initializer_list<double> ways,
                             Visit visit) {
  std::vector<Derivatives> here(x.size());
  visit_variables(instance.costs, x.data(), [&](Index j, const Derivatives& f) { here[j] = f; });
  Doubles next(x.size());
  for (const double way : ways) {
    for (std::size_t j = 0; j < x.size(); ++j) next[j] = clip(x[j] + way, instance.lower[j], instance.upper[j]);
    visit_variables(instance.costs, next.data(), [&](Index j, const Derivatives& there) {
      if (next[j] != x[j]) visit(j, way, step_cost(way, here[j], there));
    });
  }
  return objective_at(instance, x.data());
}

/// Calls `visit(variable, way, added cost)` for each step of one unit from `x` that the bounds allow, and returns the
/// objective at `x`. With one way, `visit` may change its own variable.
template <class Visit>
double visit_steps(const Instance& instance, const Doubles& x, std::initializer_list<double> ways, Visit visit) {
  if (instance.has_pieces()) return visit_steps_of_pieces(instance, x, ways, visit);
  const View lower = instance.lower.from(0);
  const View upper = instance.upper.from(0);
  Sum objective;
  Evaluated here;  // filled before use
  Evaluated there;
  std::array<Index, batch_size> variables{};
  for (const Term& term : instance.costs) {
    for_batches(0, term.size(), [&](std::size_t first, std::size_t count) {
      here.first = there.first = first;
      here.count = there.count = count;
      here.fill(term, x.data());
      objective += exact_dot(count, {nullptr, 1}, here.value.data()).total;
      for (std::size_t i = 0; i < count; ++i) variables[i] = term.variables[first + i];
      for (const double way : ways) {
        for (std::size_t i = 0; i < count; ++i)
          there.x[i] = clip(here.x[i] + way, lower[variables[i]], upper[variables[i]]);
        there.evaluate(term);
        for (std::size_t i = 0; i < count; ++i) {
          if (there.x[i] != here.x[i]) visit(variables[i], way, step_cost(way, here[i], there[i]));
        }
      }
    });
  }
  objective += instance.constant;
  return objective.value();
}

}  // namespace sep::solvers
