#include "presolve/snap.hpp"

#include "base/vectors.hpp"
#include "check/activity.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

double nearest_bound(const Instance& instance, std::size_t j, double x) {
  return x - instance.lower[j] <= instance.upper[j] - x ? instance.lower[j] : instance.upper[j];
}

/// How far each variable can move within the rounding of all its rows.
Doubles leeway_in_rows(const Instance& instance, const Doubles& x) {
  Doubles leeway(instance.size, infinity);
  for (const Row& row : instance.rows) {
    const double noise = activity_of(row, x).noise();
    const auto limit = [&](Index j, double slope) { leeway[j] = std::min(leeway[j], noise / std::abs(slope)); };
    for (std::size_t k = 0; k < row.variables.size(); ++k) limit(row.variables[k], row.coefficients[k]);
    visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& g) {
      limit(j, g.slope);
      leeway[j] = std::min(leeway[j], tied_within * std::abs(g.slope) / g.curvature);
    });
  }
  return leeway;
}

}  // namespace

bool snap_to_bounds(const Instance& instance, Doubles& x) {
  const auto [largest, least_gap] = nearness(x.size(), x.data(), instance.lower.from(0), instance.upper.from(0));
  const double near = near_bound_within * largest;
  if (least_gap >= near) return false;
  Doubles leeway;
  bool moved = false;
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      const double bound = nearest_bound(instance, j, x[j]);
      const double distance = std::abs(x[j] - bound);
      if (!(distance > 0 && distance < near)) continue;
      if (leeway.empty()) leeway = leeway_in_rows(instance, x);
      const double slope = term.at(k, bound).slope;
      const double scale = std::abs(slope) + std::abs(term.slope[k]);
      const bool same_slope =
          distance <= rounding * std::abs(bound) || std::abs(slope - term.at(k, x[j]).slope) <= tied_within * scale;
      if (distance > leeway[j] || !std::isfinite(slope) || !same_slope) continue;
      x[j] = bound;
      moved = true;
    }
  }
  return moved;
}

}  // namespace sep::solvers
