#include "problem/instance.hpp"

namespace sep::solvers {
namespace {

constexpr int most_propagation_rounds = 8;
/// Propagation goes on while it moves some bound by this share.
constexpr double worthwhile_move = 1e-3;

/// A bound that is only known to within `noise`: the decimal that is meant, or else one that surely cuts nothing off.
double rounded_outward(double bound, double outward, double noise) {
  const double beyond = bound + std::copysign(noise, outward);
  const double decimal = nearest_decimal(beyond, 2 * noise);
  return std::abs(decimal - bound) <= noise ? decimal : beyond;
}

/// Tightens the bounds so that sign*row <= side can hold. Returns whether one became finite or moved much.
bool propagate(const Row& row, double sign, double side, Doubles& lower, Doubles& upper) {
  const auto least_term = [&](std::size_t k) {
    const double a = sign * row.coefficients[k];
    return times(a, a > 0 ? lower[row.variables[k]] : upper[row.variables[k]]);
  };
  Sum least;
  double size = std::abs(side) + row.constants;
  std::size_t endless = 0;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    least += finite_or(least_term(k), 0);
    size += std::abs(finite_or(least_term(k), 0));
    endless += std::isinf(least_term(k)) ? 1U : 0U;
  }
  bool moved = false;
  for (std::size_t k = 0; std::isfinite(side) && endless <= 1 && k < row.variables.size(); ++k) {
    const double a = sign * row.coefficients[k];
    if (a == 0 || (endless == 1 && std::isfinite(least_term(k)))) continue;
    Sum others = least;
    others += -finite_or(least_term(k), 0);
    const Index j = row.variables[k];
    const double noise = rounding * (size - std::abs(finite_or(least_term(k), 0))) / std::abs(a);
    const double limit = clip(rounded_outward((side - others.value()) / a, a, noise), lower[j], upper[j]);
    double& bound = a > 0 ? upper[j] : lower[j];
    moved = moved || std::abs(bound - limit) > worthwhile_move * std::abs(limit);
    bound = limit;
  }
  return moved;
}

}  // namespace

void propagate_bounds(std::span<const Row> rows, Doubles& lower, Doubles& upper) {
  bool moved = true;
  for (int round = 0; moved && round < most_propagation_rounds; ++round) {
    moved = false;
    for (const Row& row : rows) {
      if (row.is_shared) continue;
      moved = propagate(row, 1, row.upper, lower, upper) || moved;
      moved = propagate(row, -1, -row.lower, lower, upper) || moved;
    }
  }
}

}  // namespace sep::solvers
