#include "diagnose/facial_reduction.hpp"

#include "check/certificate.hpp"
#include "diagnose/greatest_activity.hpp"

#include "diagnose/auxiliary.hpp"
#include "function/curves/quadratic.hpp"
#include "problem/start.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// For each variable: 1 if its cost has an infinite slope at its lower bound, else -1 if at its upper one, else 0.
/// `from_above` looks at the upper bound first.
Doubles steep_sides(const Instance& instance, bool from_above) {
  Doubles sides(instance.size, 0.0);
  for (const double side : {from_above ? 1.0 : -1.0, from_above ? -1.0 : 1.0}) {
    Doubles x = (side > 0 ? instance.lower : instance.upper).expand(instance.size);
    const Doubles bounds = x;
    for (std::size_t j = 0; j < x.size(); ++j)
      x[j] = finite_or(x[j], somewhere_inside(instance.lower[j], instance.upper[j]));
    visit_variables(instance.costs, x.data(), [&](Index j, const Derivatives& f) {
      if (x[j] == bounds[j] && !instance.fixed(j) && !std::isfinite(f.slope)) sides[j] = side;
    });
  }
  return sides;
}

/// Fixes every variable that `weights` forces, if they force any.
std::optional<Forcing> forced_by(const Instance& instance, Doubles weights) {
  const GreatestActivity greatest = greatest_activity(instance, weights);
  if (!greatest.is_tight()) return std::nullopt;
  Doubles lower = instance.lower.expand(instance.size);
  Doubles upper = instance.upper.expand(instance.size);
  bool changed = false;
  for (std::size_t j = 0; j < instance.size; ++j) {
    if (!std::isfinite(greatest.x[j]) || instance.fixed(j)) continue;
    // A variable whose whole range is within the noise of the sum is not held by it.
    if (greatest.slope[j] != 0 && std::abs(greatest.slope[j]) * (upper[j] - lower[j]) <= 1e7 * greatest.noise) continue;
    lower[j] = upper[j] = greatest.x[j];
    changed = true;
  }
  if (!changed) return std::nullopt;
  return Forcing(instance, std::move(weights), Column(std::move(lower)), Column(std::move(upper)));
}

/// The instance's variables and one more, the lift, which is to be as large as possible. It has no rows yet.
Instance with_lift(const Instance& instance) {
  const std::size_t n = instance.size;
  Instance lifted;
  lifted.size = n + 1;
  lifted.lower = tabulate(n + 1, [&](std::size_t j) { return j < n ? instance.lower[j] : -1; });
  lifted.upper = tabulate(n + 1, [&](std::size_t j) { return j < n ? instance.upper[j] : 1; });
  lifted.costs = {
      linear_term(Indices::run(0, n + 1), tabulate(n + 1, [&](std::size_t j) { return j < n ? 0.0 : -1.0; }))};
  return lifted;
}

/// The prices of the rows that keep the lift at 0; empty if it can rise.
Doubles weights_if_stuck(const Instance& lifted, const Doubles& scales, const Control& control) {
  Answer found = solve_auxiliary(lifted, control);
  if (found.x.empty() || found.x.back() > certified_within) return {};
  drop_noise(found.prices, scales);
  return std::move(found.prices);
}

/// Maximises the step that all steep variables can take off their bounds together. If that is 0, the prices say why.
Doubles search_weights(const Instance& instance, const Doubles& sides, const Control& control) {
  const Doubles typical = starting_point(instance);
  const std::size_t n = instance.size;
  Instance lifted = with_lift(instance);
  for (Row row : instance.rows) {
    double lift = 0;
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      const Index j = row.variables[k];
      if (sides[j] != 0)
        lift += row.coefficients[k] * (typical[j] - (sides[j] > 0 ? instance.lower[j] : instance.upper[j]));
    }
    if (row.curved()) row = Row{};
    add_variable(row, to_index(n), lift);
    lifted.rows.push_back(std::move(row));
  }
  return weights_if_stuck(lifted, row_scales(instance), control);
}

/// Maximises the room that all curved rows can have together. If that is 0, the prices say why.
Doubles weights_against_room(const Instance& instance, const Control& control) {
  const std::size_t n = instance.size;
  const Doubles scales = row_scales(instance);
  Instance lifted = with_lift(instance);
  lifted.rows = instance.rows;
  for (std::size_t i = 0; i < lifted.rows.size(); ++i) {
    if (lifted.rows[i].curved()) add_variable(lifted.rows[i], to_index(n), scales[i]);
  }
  return weights_if_stuck(lifted, scales, control);
}

bool forces_steep(const Forcing& forcing, const Doubles& sides, const Instance& instance) {
  for (std::size_t j = 0; j < instance.size; ++j) {
    const double steep_bound = sides[j] > 0 ? instance.lower[j] : instance.upper[j];
    if (sides[j] != 0 && forcing.instance().fixed(j) && forcing.instance().lower[j] == steep_bound) return true;
  }
  return false;
}

}  // namespace

std::optional<Forcing> find_forcing(const Instance& instance, bool search, const Control& control) {
  for (const bool from_above : {false, true}) {
    const Doubles sides = steep_sides(instance, from_above);
    if (std::ranges::all_of(sides, [](double side) { return side == 0; })) break;
    if (from_above && sides == steep_sides(instance, false)) break;
    const auto steep_forcing = [&](Doubles weights) {
      auto forcing = weights.empty() ? std::nullopt : forced_by(instance, std::move(weights));
      return forcing && forces_steep(*forcing, sides, instance) ? forcing : std::nullopt;
    };
    if (instance.rows.size() == 1 && !instance.rows[0].curved()) {
      for (const double weight : {1.0, -1.0}) {
        if (auto forcing = steep_forcing({weight})) return forcing;
      }
    } else if (search && !instance.rows.empty()) {
      if (auto forcing = steep_forcing(search_weights(instance, sides, control))) return forcing;
    }
  }
  return std::nullopt;
}

std::optional<Forcing> reduce_face_of_row(const Instance& instance) {
  if (instance.has_pieces()) return std::nullopt;
  Instance curved = instance;
  for (Row& row : curved.rows) {
    if (!row.curved()) row = Row{};
  }
  Doubles weights = find_single_row(curved, &GreatestActivity::is_tight);
  return weights.empty() ? std::nullopt : forced_by(instance, std::move(weights));
}

bool prices_cancel(const Instance& instance, const Point& point) {
  constexpr double suspect_ratio = 1e3;
  if (instance.rows.size() < 2 || !instance.has_curved_rows()) return false;
  const Aty aty = aty_of(instance, point.x, point.prices);
  const Doubles sizes = natural_sizes(instance);
  double gross = 0;
  double net = 0;
  for (std::size_t j = 0; j < instance.size; ++j) {
    if (instance.fixed(j)) continue;
    gross += aty.size[j] * sizes[j];
    net += std::abs(aty.value[j]) * sizes[j];
  }
  return gross > suspect_ratio * net;
}

std::optional<Forcing> reduce_face(const Instance& instance, const Control& control) {
  if (instance.rows.size() < 2 || !instance.has_curved_rows() || instance.has_pieces()) return std::nullopt;
  Doubles weights = weights_against_room(instance, control);
  if (weights.empty()) return std::nullopt;
  // The width of what is left goes with the root of the room, so only room at the level of rounding counts as none.
  const GreatestActivity greatest = greatest_activity(instance, weights);
  return greatest.best - greatest.asked <= greatest.noise / 10 ? forced_by(instance, std::move(weights)) : std::nullopt;
}

std::optional<Answer> held_at_pole(const Instance& instance, const Doubles& weights) {
  Answer answer;
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      if (!instance.fixed(j) || !term.covers(k, instance.lower[j])) continue;
      if (std::isinf(term.curves->at(k, instance.lower[j]).value)) answer.conflict.pole = j;
    }
  }
  if (answer.conflict.pole == no_index) return std::nullopt;
  answer.status = Status::infeasible;
  answer.kind = Proof::farkas;
  answer.method = Method::farkas;
  answer.proof = weights;
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] != 0) answer.conflict.rows.push_back(i);
  }
  return answer;
}

bool hugs_steep_bound(const Instance& instance, const Doubles& x) {
  for (const Term& term : instance.costs) {
    if (as_quadratic(term.curves) != nullptr) continue;
    double largest = 0;
    for (std::size_t j = 0; j < x.size(); j += 1 + x.size() / 1000) largest = std::max(largest, std::abs(x[j]));
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      for (const double bound : {instance.lower[j], instance.upper[j]}) {
        const bool close = std::abs(x[j] - bound) <= near_bound_within * largest && (x[j] != bound || x[j] == 0);
        if (close && !instance.fixed(j) && !std::isfinite(term.at(k, bound).slope)) return true;
      }
    }
  }
  return false;
}

}  // namespace sep::solvers
