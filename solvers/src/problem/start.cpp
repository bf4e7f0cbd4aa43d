#include "problem/start.hpp"

#include "base/vectors.hpp"

namespace sep::solvers {
namespace {

/// A variable this near to where it is drawn, relatively, is left there.
constexpr double at_home_within = 1e-9;

/// The sum of the numbers' sizes; for a long row, judged from a few runs of them.
double rough_size(View numbers, std::size_t count) {
  if (numbers.data == nullptr) return static_cast<double>(count) * std::abs(numbers.value);
  const std::size_t stride = batch_size * (1 + count / chunk_size);
  double size = 0;
  for (std::size_t first = 0; first < count; first += stride) {
    const std::size_t covered = std::min(stride, count - first);
    const std::size_t read = std::min(batch_size, covered);
    size += row_sums(read, {nullptr, 1}, numbers.data + first, {}).size * static_cast<double>(covered) /
            static_cast<double>(read);
  }
  return size;
}

/// For each variable, the size it would have if it took an equal share of one of its rows; 0 if none tells.
Doubles sizes_from_rows(const Instance& instance) {
  Doubles sizes(instance.size, 0.0);
  double for_all = 0;
  for (const Row& row : instance.rows) {
    const double side = std::max(std::abs(finite_or(row.lower, 0)), std::abs(finite_or(row.upper, 0)));
    const View coefficients = row.coefficients.from(0);
    const std::size_t count = row.variables.size();
    const double weight = rough_size(coefficients, count);
    if (!(weight > 0)) continue;
    if (row.variables.is_all(instance.size)) {
      for_all = std::max(for_all, side / weight);
      continue;
    }
    for (std::size_t k = 0; k < count; ++k) sizes[row.variables[k]] = std::max(sizes[row.variables[k]], side / weight);
  }
  for (double& size : sizes) size = std::max(size, for_all);
  return sizes;
}

}  // namespace

Doubles starting_point(const Instance& instance) {
  Doubles x = sizes_from_rows(instance);
  for (std::size_t j = 0; j < instance.size; ++j) {
    const double lower = instance.lower[j];
    const double upper = instance.upper[j];
    const double nearest = clip(0, lower, upper);
    const double size = std::max(x[j], std::abs(nearest));
    // Far bounds are often stand-ins for none, so stay near the end that is closer to zero.
    const double margin = std::min(size > 0                       ? size
                                   : std::isfinite(upper - lower) ? upper - lower
                                                                  : 1,
                                   (upper - lower) / 2);
    x[j] = lower < upper ? clip(nearest, lower + margin, upper - margin) : lower;
  }
  tame(instance, x);
  return x;
}

void tame(const Instance& instance, Doubles& x) {
  constexpr int most_rounds = 60;
  constexpr double most_powers = 20;
  const auto draw_back = [&](const Terms& terms) {
    bool moved = false;
    for (const Term& term : terms) {
      if (term.curves->outgrows_lines()) continue;
      visit_members(term, x.data(), 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
        const double home = clip(0, instance.lower[j], instance.upper[j]);
        const double distance = std::abs(x[j] - home);
        const double slope = f.slope - term.slope[k];
        // The slope of a curve like x*log(x) passes through 0, so its value has to agree that it is steep.
        const bool steep =
            distance * f.curvature > most_powers * std::abs(slope) &&
            distance * std::abs(slope) > most_powers * std::abs(f.value - term.slope[k] * x[j] - term.offset[k]);
        const bool is_wild = steep || !std::isfinite(f.value + f.slope + f.curvature) ||
                             (slope == 0 && f.curvature == 0 && f.value == term.slope[k] * x[j] + term.offset[k]);
        if (!is_wild || distance <= at_home_within * std::abs(home)) return;
        x[j] = home + (x[j] - home) / 4;
        moved = true;
      });
    }
    return moved;
  };
  for (int round = 0, moved = 1; moved > 0 && round < most_rounds; ++round) {
    moved = draw_back(instance.costs) ? 1 : 0;
    for (const Row& row : instance.rows) moved += draw_back(row.terms) ? 1 : 0;
  }
}

Slopes slopes_at(const Instance& instance, const double* x) {
  Slopes slopes{Doubles(instance.size), Doubles(instance.size)};
  visit_variables(instance.costs, x, [&](Index j, const Derivatives& f) {
    const bool fixed = instance.fixed(j);
    slopes.slope[j] = fixed ? 0 : f.slope;
    slopes.curvature[j] = fixed ? 0 : std::max(f.curvature, 0.0);
    slopes.cost_size += std::abs(f.value);
  });
  return slopes;
}

}  // namespace sep::solvers
