#include "recognize/bounds.hpp"

namespace sep::runtime {
namespace {

constexpr int most_propagation_rounds = 8;

/// The largest of the lower bounds, or with `sign` -1 the least of the upper ones. A side that is stated once for all
/// variables is shared, not copied.
Column tightest(const Model& model, Column Bounds::*side, double sign) {
  const std::size_t size = model.variables->size();
  const double none = -sign * infinity;
  const auto tighter = [sign](double a, double b) { return sign * a >= sign * b ? a : b; };
  Column whole = none;
  Doubles scattered;
  for (const Bounds& bounds : model.bounds) {
    const Column& values = bounds.*side;
    if (values.is(none)) continue;
    if (bounds.variables.is_all(size)) {
      whole = whole.is(none) ? values : map(tighter, whole, values);
      continue;
    }
    scattered.resize(size, none);
    for (std::size_t k = 0; k < bounds.variables.size(); ++k)
      scattered[bounds.variables[k]] = tighter(scattered[bounds.variables[k]], values[k]);
  }
  return scattered.empty() ? whole : map(tighter, whole, Column(std::move(scattered)));
}

/// Tightens the bounds so that sign*row <= side can hold. Returns whether one became finite or moved much.
bool propagate(const solvers::Row& row, double sign, double side, Doubles& lower, Doubles& upper) {
  const auto least_term = [&](std::size_t k) {
    const double a = sign * row.coefficients[k];
    return solvers::times(a, a > 0 ? lower[row.variables[k]] : upper[row.variables[k]]);
  };
  solvers::Sum least;
  std::size_t endless = 0;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    least += finite_or(least_term(k), 0);
    endless += std::isinf(least_term(k)) ? 1U : 0U;
  }
  bool moved = false;
  for (std::size_t k = 0; std::isfinite(side) && endless <= 1 && k < row.variables.size(); ++k) {
    const double a = sign * row.coefficients[k];
    if (a == 0 || (endless == 1 && std::isfinite(least_term(k)))) continue;
    solvers::Sum others = least;
    others += -finite_or(least_term(k), 0);
    const Index j = row.variables[k];
    const double limit = clip(add_or_cancel(side, -others.value()) / a, lower[j], upper[j]);
    double& bound = a > 0 ? upper[j] : lower[j];
    moved = moved || std::abs(bound - limit) > 1e-3 * std::abs(limit);
    bound = limit;
  }
  return moved;
}

}  // namespace

Indices integer_variables(const Variables& variables) {
  Vec<Index> integers;
  for (const Family& family : variables.families()) {
    for (Index k = 0; family.integer && k < family.size(); ++k) integers.push_back(family.first + k);
  }
  return Indices(std::move(integers));
}

void tidy_bounds(const Model& model, Box& box) {
  const std::size_t size = model.variables->size();
  const Indices integers = integer_variables(*model.variables);
  const solvers::View lowest = box.lower.from(0);
  const solvers::View highest = box.upper.from(0);
  if (integers.empty() && where(size, [&](std::size_t j) { return lowest[j] > highest[j]; }).empty()) return;
  Doubles lower = box.lower.expand(size);
  Doubles upper = box.upper.expand(size);
  const auto whole = [](double bound, double inward) {
    return nearly_equal(bound, std::round(bound), 2 * solvers::rounding) ? std::round(bound)
                                                                         : inward * std::ceil(inward * bound) + 0.0;
  };
  for (std::size_t k = 0; k < integers.size(); ++k) {
    lower[integers[k]] = whole(lower[integers[k]], 1);
    upper[integers[k]] = whole(upper[integers[k]], -1);
  }
  for (std::size_t j = 0; j < size; ++j) {
    if (lower[j] > upper[j] && nearly_equal(lower[j], upper[j])) lower[j] = upper[j];
  }
  box = {Column(std::move(lower)), Column(std::move(upper))};
}

Box stated_bounds(const Model& model) {
  Box box{tightest(model, &Bounds::lower, 1), tightest(model, &Bounds::upper, -1)};
  tidy_bounds(model, box);
  return box;
}

Box implied_bounds(const Model& model, const Box& box) {
  Doubles lower = box.lower.expand(model.variables->size());
  Doubles upper = box.upper.expand(lower.size());
  bool moved = true;
  for (int round = 0; moved && round < most_propagation_rounds; ++round) {
    moved = false;
    for (const solvers::Row& row : model.rows) {
      moved = propagate(row, 1, row.upper, lower, upper) || moved;
      moved = propagate(row, -1, -row.lower, lower, upper) || moved;
    }
  }
  return {Column(std::move(lower)), Column(std::move(upper))};
}

}  // namespace sep::runtime
