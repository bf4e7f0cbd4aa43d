#include "check/refutations.hpp"

#include "check/certificate.hpp"

namespace sep::solvers {

Attainment attainment_of(const Instance& instance, std::span<const double> weights, std::span<const double> x) {
  Doubles near(instance.size);
  for (std::size_t j = 0; j < near.size(); ++j)
    near[j] = clip(finite_or(x[j], 0), instance.lower[j], instance.upper[j]);
  // A variable that runs off is followed from where its function bends.
  for (const Row& row : instance.rows) {
    for (const Term& term : row.terms) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index j = term.variables[k];
        if (!std::isinf(x[j]) || term.curves->straight(k)) continue;
        const Bend bend = term.curves->bend(k);
        near[j] = clip(bend.origin, instance.lower[j], instance.upper[j]) + std::copysign(bend.width, x[j]);
      }
    }
  }
  const Assessment dual = assess(without_costs(instance), near, weights);
  if (!(dual.bound >= -dual.row_noise) || !std::isfinite(dual.row_noise)) return {};
  return {true, dual.bound > dual.row_margin || dual.fades, dual.fades, std::max(dual.bound, 0.0)};
}

Trend trend_of(const Terms& terms, std::span<const double> ray, double residue) {
  long double rate = 0;
  double size = 0;
  double rest = 0;
  bool curved = false;
  for (const Term& term : terms) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      const double move = ray[term.variables[k]];
      if (move == 0 || std::isfinite((move > 0 ? term.to : term.from)[k])) continue;
      const Tail tail = term.tail(k, sign_of(move));
      rate += static_cast<long double>(tail.rate) * std::abs(move);
      size += std::abs(tail.rate * move);
      rest += tail.rest;
      curved = curved || !term.curves->straight(k);
    }
  }
  if (!(std::isfinite(size) && rate <= data_noise * size)) return Trend::unproved;
  // A strictly convex function is always below its far rate, so if the rates only break even the total still falls.
  return rate < -(data_noise + margin_after(residue)) * size || rest == -infinity ? Trend::vanishes
         : curved                                                                 ? Trend::sinks
                                                                                  : Trend::level;
}

std::optional<double> residue_along(const Instance& instance, std::span<const double> ray) {
  for (std::size_t j = 0; j < instance.size; ++j) {
    if (!std::isfinite(ray[j]) || (ray[j] != 0 && std::isfinite(ray[j] > 0 ? instance.upper[j] : instance.lower[j])))
      return std::nullopt;
  }
  double residue = 0;
  for (const Row& row : instance.rows) {
    if (row.curved() && row.upper < infinity && trend_of(row.terms, ray) == Trend::unproved) return std::nullopt;
    if (row.curved()) {
      residue = std::max(residue, epsilon);
      continue;
    }
    const Activity rate = activity_of(row, ray);
    if (std::isfinite(rate.value() > 0 ? row.upper : row.lower))
      residue = std::max(residue, relative_error(std::abs(rate.value()), rate.size));
  }
  return residue <= tied_within ? std::optional(residue) : std::nullopt;
}

}  // namespace sep::solvers
