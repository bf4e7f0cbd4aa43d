#include "diagnose/farkas.hpp"

#include "check/certificate.hpp"
#include "diagnose/auxiliary.hpp"
#include "diagnose/greatest_activity.hpp"
#include "methods/simplex/simplex.hpp"
#include "presolve/boxing.hpp"
#include "presolve/recentring.hpp"

namespace sep::solvers {
namespace {

/// Lets every side of every row give way, at a cost. The prices of this problem are Farkas weights.
Instance elastic(const Instance& instance, const Doubles& scales) {
  Instance loose = instance;
  Doubles costs(instance.size, 0.0);
  for (std::size_t i = 0; i < loose.rows.size(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      if (loose.rows[i].allowed(sign) == 0) continue;
      add_variable(loose.rows[i], to_index(costs.size()), sign * scales[i]);
      costs.push_back(1);
    }
  }
  loose.size = costs.size();
  loose.lower = tabulate(loose.size, [&](std::size_t j) { return j < instance.size ? instance.lower[j] : 0; });
  loose.upper = tabulate(loose.size, [&](std::size_t j) { return j < instance.size ? instance.upper[j] : infinity; });
  loose.costs = {linear_term(Indices::run(0, loose.size), Column(std::move(costs)))};
  return loose;
}

Trial judged(const Instance& instance, const Doubles& x, Doubles weights) {
  if (!weights.empty() && greatest_activity(instance, weights).falls_short()) return {false, std::move(weights)};
  return {fit_of(instance, x).proves_feasible(), {}};
}

Trial by_simplex(const Instance& instance, std::size_t most_entries, const Control& control) {
  Trial trial;
  if (!suits_simplex(instance, most_entries)) return trial;
  solve_simplex(instance, control,
                [&](const Answer& found) { return (trial = judged(instance, found.x, found.proof)).is_settled(); });
  return trial;
}

/// The point of least violation, with weights that are yet to be proved.
Point least_violation(const Instance& moved, const Control& control) {
  const Doubles scales = row_scales(moved);
  Point found = solve_auxiliary(elastic(moved, scales), control);
  if (found.x.empty()) return {};
  found.x.resize(moved.size);
  drop_noise(found.prices, scales);
  return found;
}

Trial by_curved_rows(const Instance& instance, const Control& control) {
  const Recentring centred(instance);
  const auto attempt = [&](const Instance& moved) {
    const Point found = centred.undo(least_violation(moved, control));
    return judged(instance, found.x, found.prices);
  };
  Trial trial = attempt(centred.instance());
  for (const double radius : box_radii) {
    if (const Boxing box(centred.instance(), radius); !trial.is_settled() && !box.is_identity())
      trial = attempt(box.instance());
  }
  return trial;
}

/// The `rows` over just the variables that they have, so that a test costs no more than its rows.
Instance restricted(const Instance& instance, const std::vector<Index>& rows) {
  Instance part;
  Vec<Index> place(instance.size, no_index);
  Vec<Index> used;
  const auto each_list = [&](auto visit) {
    for (Row& row : part.rows) {
      visit(row.variables);
      for (Term& term : row.terms) visit(term.variables);
    }
  };
  for (const Index i : rows) part.rows.push_back(instance.rows[i]);
  each_list([&](const Indices& variables) {
    for (std::size_t k = 0; k < variables.size(); ++k) place[variables[k]] = 0;
  });
  for (Index j = 0; j < instance.size; ++j) {
    if (place[j] == no_index && (j + 1 < instance.size || !used.empty())) continue;
    place[j] = to_index(used.size());
    used.push_back(j);
  }
  each_list([&, places = Indices(std::move(place))](Indices& variables) { variables = places.gather(variables); });
  const Indices own(std::move(used));
  std::tie(part.size, part.lower, part.upper) =
      std::tuple(own.size(), instance.lower.gather(own), instance.upper.gather(own));
  return without_costs(std::move(part));
}

Trial by_linear_rows(const Instance& instance, const Control& control, bool last_resort) {
  const Point found = least_violation(instance, control);
  Trial trial = judged(instance, found.x, found.prices);
  if (trial.is_settled() || !last_resort) return trial;
  // Weights that cancel too roughly for a proof still tell which rows to look at.
  const std::vector<Index> suspects = support(found.prices);
  if (!suspects.empty() && suspects.size() < instance.rows.size()) {
    trial = try_rows(instance, suspects, control);
    if (!trial.weights.empty()) return trial;
  }
  return by_simplex(instance, large_tableau, control);
}

}  // namespace

Trial try_rows(const Instance& instance, const std::vector<Index>& rows, const Control& control, bool last_resort) {
  const Instance part = restricted(instance, rows);
  Trial trial = by_simplex(part, small_tableau, control);
  if (!trial.is_settled())
    trial = part.has_curved_rows() ? by_curved_rows(part, control) : by_linear_rows(part, control, last_resort);
  if (trial.weights.empty()) return trial;
  Doubles weights(instance.rows.size(), 0.0);
  for (std::size_t k = 0; k < rows.size(); ++k) weights[rows[k]] = trial.weights[k];
  return {false, std::move(weights)};
}

std::vector<Index> support(const Doubles& weights) {
  std::vector<Index> rows;
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] != 0) rows.push_back(i);
  }
  return rows;
}

}  // namespace sep::solvers
