#include "diagnose/auxiliary.hpp"

#include "check/certificate.hpp"
#include "check/incumbent.hpp"
#include "linalg/scaling.hpp"
#include "methods/dual_newton/dual_newton.hpp"
#include "methods/interior/interior.hpp"
#include "methods/simplex/simplex.hpp"
#include "presolve/row_reduction.hpp"
#include "problem/start.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {

Answer solve_auxiliary(const Instance& original, const Control& control) {
  const RowReduction reduction(original);
  const Instance& instance = reduction.instance();
  Incumbent incumbent(instance, 1);
  const Accept accept = [&](Point point) { return incumbent.offer(std::move(point)); };
  const auto accept_optimum = [&](Answer found) { return found.status == Status::optimal && accept(std::move(found)); };
  const bool solved = (suits_simplex(instance, small_tableau) && solve_simplex(instance, control, accept_optimum)) ||
                      solve_interior(instance, Effort::usual, control.quiet(), accept) ||
                      solve_interior(instance, Effort::rescaled, control.quiet(), accept);
  if (!solved && instance.has_curved_rows()) solve_proximal(instance, control.quiet(), accept);
  Answer best = incumbent.take();
  if (!best.x.empty()) best.prices = reduction.undo({{}, std::move(best.prices)}).prices;
  return best;
}

void drop_noise(Doubles& weights, const Doubles& scales) {
  double largest = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) largest = std::max(largest, std::abs(weights[i]) * scales[i]);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (std::abs(weights[i]) * scales[i] <= tied_within * largest) weights[i] = 0;
  }
}

Doubles natural_sizes(const Instance& instance) {
  Jacobian jacobian(instance);
  jacobian.move_to(starting_point(instance).data());
  return balanced_sizes(jacobian.rows(), instance.size, true);
}

Doubles row_scales(const Instance& instance) {
  const Doubles sizes = natural_sizes(instance);
  return {sizes.begin() + static_cast<std::ptrdiff_t>(instance.size), sizes.end()};
}

}  // namespace sep::solvers
