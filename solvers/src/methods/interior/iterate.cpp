#include "methods/interior/iterate.hpp"

#include "problem/start.hpp"

namespace sep::solvers {
namespace {

/// A bound slack starts at no less than this share of its variable's size.
constexpr double least_first_slack = 1e-3;

/// Moves to the nearest point, in the scaled sizes, at which the rows hold, whatever the bounds.
void project_onto_rows(Iterate& at, const Jacobian& jacobian, Kkt& kkt, std::size_t n) {
  const Doubles& size = at.scales.size;
  Doubles diagonal(size.size());
  Doubles step(size.size(), 0.0);
  for (std::size_t j = 0; j < n; ++j) diagonal[j] = at.fixed(j) ? infinity : 1 / size[j] / size[j];
  for (std::size_t k = n; k < size.size(); ++k) {
    diagonal[k] = at.fixed(k) ? 0 : size[k] * size[k];
    step[k] = finite_or(-jacobian.excess(k - n, at.value[k]), 0);
  }
  if (!kkt.factorise(diagonal, at.scales)) return;
  kkt.solve(step, 0);
  for (std::size_t k = 0; k < size.size(); ++k) at.value[k] += finite_or(k < n ? step[k] : diagonal[k] * step[k], 0);
}

/// How far inside its bounds each value should start, as a multiple of its size.
double margin_for(const Iterate& at, std::size_t n) {
  double squares = 0;
  for (std::size_t k = 0; k < at.value.size(); ++k) {
    squares += std::pow((at.value[k] - clip(at.value[k], at.lower[k], at.upper[k])) / at.scales.size[k], 2);
  }
  const double margin = std::max(typical_multiple(at, n), std::sqrt(squares / static_cast<double>(at.value.size())));
  return margin > 0 && std::isfinite(margin) ? margin : 1;
}

void move_inside(const Instance& instance, Iterate& at) {
  for (std::size_t k = 0; k < at.value.size(); ++k) {
    const double margin = std::min(at.scales.size[k], 0.4 * (at.upper[k] - at.lower[k]));
    at.value[k] = clip(at.value[k], at.lower[k] + margin, at.upper[k] - margin);
  }
  const Doubles untamed = at.value;
  tame(instance, at.value);
  for (std::size_t j = 0; j < instance.size; ++j) {
    if (at.value[j] != untamed[j]) at.scales.size[j] = std::abs(at.value[j] - clip(0, at.lower[j], at.upper[j]));
  }
  at.slacks.reserve(2 * at.value.size());
  for (Index k = 0; k < at.value.size(); ++k) {
    if (at.fixed(k)) continue;
    const double least = least_first_slack * std::min(at.scales.size[k], at.upper[k] - at.lower[k]);
    if (std::isfinite(at.lower[k])) at.slacks.push_back({k, 1, std::max(least, at.value[k] - at.lower[k])});
    if (std::isfinite(at.upper[k])) at.slacks.push_back({k, -1, std::max(least, at.upper[k] - at.value[k])});
  }
}

double typical_objective_scale(const Instance& instance, const Iterate& at) {
  const Slopes slopes = slopes_at(instance, at.value.data());
  double sum = 0;
  for (std::size_t j = 0; j < instance.size; ++j) {
    const double reach = std::min(at.scales.size[j], at.upper[j] - at.lower[j]);
    sum += finite_or((std::abs(slopes.slope[j]) + slopes.curvature[j] * reach) * reach, 0);
  }
  return sum > 0 && std::isfinite(sum) ? sum / static_cast<double>(instance.size) : 1;
}

}  // namespace

double typical_multiple(const Iterate& iterate, std::size_t count) {
  double sum = 0;
  double movable = 0;
  for (std::size_t k = 0; k < count; ++k) {
    if (iterate.fixed(k)) continue;
    sum += std::abs(iterate.value[k]) / iterate.scales.size[k];
    ++movable;
  }
  return sum / std::max(movable, 1.0);
}

Iterate first_iterate(const Instance& instance, Jacobian& jacobian, Kkt& kkt, bool geometric, double initial_mu) {
  const std::size_t n = instance.size;
  Iterate at{instance.lower.expand(n), instance.upper.expand(n), starting_point(instance), {}, {}, {}};
  // The middle of the bounds, unlike a start near 1, follows a change of units.
  for (std::size_t j = 0; geometric && instance.has_curved_rows() && j < n; ++j)
    at.value[j] = finite_or(at.lower[j] / 2 + at.upper[j] / 2, at.value[j]);
  jacobian.move_to(at.value.data());
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Row& row = instance.rows[i];
    at.lower.push_back(row.lower);
    at.upper.push_back(row.upper);
    at.value.push_back(clip(finite_or(jacobian.value(i), 0), row.lower, row.upper));
  }
  at.scales.size = balanced_sizes(jacobian.rows(), n, geometric);
  project_onto_rows(at, jacobian, kkt, n);
  const double margin = margin_for(at, n);
  for (double& size : at.scales.size) size *= margin;
  move_inside(instance, at);

  at.scales.objective_scale = typical_objective_scale(instance, at);
  at.prices.assign(instance.rows.size(), 0.0);
  for (BoundSlack& slack : at.slacks) {
    slack.multiplier = initial_mu * at.scales.objective_scale / slack.distance;
    if (slack.owner >= n) at.prices[slack.owner - n] += slack.sign * slack.multiplier;
  }
  return at;
}

}  // namespace sep::solvers
