// What follows from variables being whole, before any search.

#include <numeric>

#include "search/search.hpp"

namespace sep::solvers {
namespace {

void round_bounds(Instance& instance) {
  const auto is_fractional = [](double bound) { return bound != std::floor(bound); };
  if (!instance.lower.gather(instance.integers).any(is_fractional) &&
      !instance.upper.gather(instance.integers).any(is_fractional))
    return;
  Doubles lower = instance.lower.expand(instance.size);
  Doubles upper = instance.upper.expand(instance.size);
  for (std::size_t k = 0; k < instance.integers.size(); ++k) {
    const Index j = instance.integers[k];
    lower[j] = whole_toward(lower[j], 1);
    upper[j] = whole_toward(upper[j], -1);
  }
  instance.lower = Column(std::move(lower));
  instance.upper = Column(std::move(upper));
}

/// Moves each side of an all-integer row to a value that the row can take. Returns a row that has none.
Index round_sides(Instance& instance) {
  const Doubles steps = row_steps(instance);
  for (Index i = 0; i < instance.rows.size(); ++i) {
    Row& row = instance.rows[i];
    const double step = steps[i];
    if (step == 0 || row.lower > row.upper) continue;
    const auto count_of = [&](double side, double way) {
      const bool is_exact = is_exactly_whole(side) && is_exactly_whole(step) && is_exactly_whole(row.constants);
      if (is_exact) return static_cast<double>(way * std::ceil(way * static_cast<long double>(side) / step)) + 0.0;
      return whole_toward(side / step, way, rounding * row.constants / step);
    };
    const double least = count_of(row.lower, 1);
    const double most = count_of(row.upper, -1);
    if (least > most) return i;
    const auto multiple = [&](double count) {
      return step == std::floor(step) ? count * step : nearest_decimal(count * step, epsilon * std::abs(count * step));
    };
    std::tie(row.lower, row.upper) = std::pair(multiple(least), multiple(most));
  }
  return no_index;
}

/// A whole number at which a row is infinite, as -log(n) is at 0, is no choice, and its regions have no prices.
void step_off_poles(Instance& instance) {
  if (!instance.has_curved_rows()) return;
  std::vector<bool> is_integer(instance.size);
  for (std::size_t k = 0; k < instance.integers.size(); ++k) is_integer[instance.integers[k]] = true;
  Doubles lower = instance.lower.expand(instance.size);
  Doubles upper = instance.upper.expand(instance.size);
  for (const Row& row : instance.rows) {
    for (const Term& term : std::isfinite(row.upper) ? std::span(row.terms) : std::span<const Term>()) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index j = term.variables[k];
        const auto is_pole = [&](double x, double way) {
          return is_integer[j] && lower[j] < upper[j] && std::isfinite(x) && term.leads_on(k, x, way) &&
                 term.jet(k, x).value == infinity;
        };
        if (is_pole(lower[j], 1)) lower[j] += 1;
        if (is_pole(upper[j], -1)) upper[j] -= 1;
      }
    }
  }
  std::tie(instance.lower, instance.upper) = std::pair(Column(std::move(lower)), Column(std::move(upper)));
}

}  // namespace

double step_of(const Row& row, const std::function<bool(Index)>& is_integer) {
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    if (!is_integer(row.variables[k]) && row.coefficients[k] != 0) return 0;
  }
  if (row.curved() || row.variables.empty()) return 0;
  if (row.coefficients.uniform()) return std::abs(row.coefficients[0]);
  for (const double scale : {1.0, 10.0, 100.0, 1000.0}) {
    if (row.coefficients.any(
            [&](double a) { return !nearly_equal(a * scale, std::round(a * scale)) || std::abs(a) > 1e12; }))
      continue;
    std::int64_t divisor = 0;
    for (std::size_t k = 0; k < row.variables.size(); ++k)
      divisor = std::gcd(divisor, std::llround(row.coefficients[k] * scale));
    return static_cast<double>(divisor) / scale;
  }
  return 0;
}

Doubles row_steps(const Instance& instance) {
  std::vector<bool> is_integer(instance.size, instance.integers.size() == instance.size);
  for (std::size_t k = 0; instance.integers.size() < instance.size && k < instance.integers.size(); ++k)
    is_integer[instance.integers[k]] = true;
  Doubles steps(instance.rows.size());
  std::ranges::transform(instance.rows, steps.begin(),
                         [&](const Row& row) { return step_of(row, [&](Index j) -> bool { return is_integer[j]; }); });
  return steps;
}

Index tighten_for_whole_numbers(Instance& instance) {
  round_bounds(instance);
  const Index row = round_sides(instance);
  if (row == no_index) step_off_poles(instance);
  return row;
}

}  // namespace sep::solvers
