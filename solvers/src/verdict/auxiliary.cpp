#include "check/certificate.hpp"
#include "dual_newton/dual_newton.hpp"
#include "interior/interior.hpp"
#include "interior/scales.hpp"
#include "judge.hpp"
#include "presolve/row_reduction.hpp"
#include "responder.hpp"
#include "simplex/simplex.hpp"
#include "verdict/verdict.hpp"

namespace sep::solvers {

Answer solve_auxiliary(const Instance& original, const Control& control) {
  const RowReduction reduction(original);
  const Instance& instance = reduction.instance();
  Judge judge(instance, 1);
  const Accept accept = [&](Point point) { return judge.offer(std::move(point)); };
  const auto accept_optimum = [&](Answer found) { return found.status == Status::optimal && accept(std::move(found)); };
  const bool solved = (suits_simplex(instance, small_tableau) && solve_simplex(instance, control, accept_optimum)) ||
                      solve_interior(instance, Effort::usual, control.quiet(), accept) ||
                      solve_interior(instance, Effort::rescaled, control.quiet(), accept);
  if (!solved && instance.has_curved_rows()) solve_proximal(instance, control.quiet(), accept);
  Answer best = judge.take();
  if (!best.x.empty()) best.prices = reduction.restore(std::move(best.prices));
  return best;
}

void drop_noise(Doubles& weights, const Doubles& scales) {
  double largest = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) largest = std::max(largest, std::abs(weights[i]) * scales[i]);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (std::abs(weights[i]) * scales[i] <= 1e-13 * largest) weights[i] = 0;
  }
}

void add_variable(Row& row, Index variable, double coefficient) {
  if (row.curved()) return row.terms.push_back(linear_term(Indices::run(variable, 1), coefficient));
  const std::size_t size = row.variables.size();
  Vec<Index> variables(size + 1, variable);
  for (std::size_t k = 0; k < size; ++k) variables[k] = row.variables[k];
  row.coefficients = tabulate(size + 1, [&](std::size_t k) { return k < size ? row.coefficients[k] : coefficient; });
  row.variables = Indices(std::move(variables));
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
