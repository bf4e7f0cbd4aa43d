#include "api/cost_matrix.hpp"

#include <sstream>
#include <stdexcept>

namespace sep::solvers {

CostMatrix::CostMatrix(const QuadraticForm& form) : matrix(form) {
  std::optional<Squares> found = squares_of(matrix, 1);
  if (!found) {
    std::ostringstream message;
    message << "the cost matrix is not positive semidefinite: its least eigenvalue is "
            << least_eigenpair(matrix, 1).value;
    throw std::invalid_argument(message.str());
  }
  squares = std::move(*found);
}

Instance CostMatrix::added_to(Instance instance) const {
  const std::size_t size = instance.size;
  const std::size_t count = squares.lines.size();
  if (count == 0) return instance;
  const Indices added = Indices::run(size, count);
  instance.coupling = {matrix.below, matrix.variables, added, Indices::run(instance.rows.size(), count)};
  instance.size += count;
  instance.lower = tabulate(instance.size, [&](std::size_t j) { return j < size ? instance.lower[j] : -infinity; });
  instance.upper = tabulate(instance.size, [&](std::size_t j) { return j < size ? instance.upper[j] : infinity; });
  instance.costs.push_back({added, quadratic_curves(Column(squares.weights), 0)});
  for (std::size_t k = 0; k < count; ++k) {
    instance.rows.push_back({matrix.variables.gather(squares.lines[k].variables), squares.lines[k].coefficients, 0, 0});
    add_variable(instance.rows.back(), added[k], -1);
  }
  return instance;
}

void CostMatrix::trim(Answer& answer, const Instance& original) {
  const auto keep = [](Doubles& values, std::size_t size) { values.resize(std::min(values.size(), size)); };
  keep(answer.x, original.size);
  keep(answer.prices, original.rows.size());
  keep(answer.proof, answer.status == Status::unbounded ? original.size : original.rows.size());
}

}  // namespace sep::solvers
