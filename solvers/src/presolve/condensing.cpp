#include "presolve/condensing.hpp"

#include "function/curves/quadratic.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

Indices all_but(const Indices& taken, std::size_t size) {
  std::vector<bool> is_taken(size);
  for (std::size_t k = 0; k < taken.size(); ++k) is_taken[taken[k]] = true;
  return where(size, [&](std::size_t i) { return !is_taken[i]; });
}

Doubles values_at(const Doubles& values, const Indices& positions) {
  Doubles picked(values.empty() ? 0 : positions.size());
  for (std::size_t k = 0; k < picked.size(); ++k) picked[k] = values[positions[k]];
  return picked;
}

}  // namespace

bool Condensing::applies_to(const Instance& instance) {
  const Coupling& coupling = instance.coupling;
  if (coupling.squares.empty() || !instance.is_quadratic() || instance.has_pieces()) return false;
  for (std::size_t k = 0; k < coupling.squares.size(); ++k) {
    const Index j = coupling.squares[k];
    if (std::isfinite(instance.lower[j]) || std::isfinite(instance.upper[j]) ||
        coupling.rows[k] >= instance.rows.size())
      return false;
    const Indices& variables = instance.rows[coupling.rows[k]].variables;
    if (variables.empty() || variables[variables.size() - 1] != j) return false;
  }
  return true;
}

Condensing::Condensing(const Instance& original)
    : original_(original),
      coupling_(original.coupling),
      variables_(all_but(coupling_.squares, original.size)),
      rows_(all_but(coupling_.rows, original.rows.size())),
      condensed_{variables_.size(), original.lower.gather(variables_), original.upper.gather(variables_)} {
  Vec<Index> number(original.size, no_index);
  for (Index k = 0; k < variables_.size(); ++k) number[variables_[k]] = k;
  number_ = Indices(std::move(number));
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    Row& row = condensed_.rows.emplace_back(original.rows[rows_[k]]);
    row.variables = number_.gather(row.variables);
  }
  condense_costs();
  renumber_matrix();
}

void Condensing::condense_costs() {
  weight_.assign(original_.size, 0.0);
  centre_.assign(original_.size, 0.0);
  Doubles slope(original_.size);
  for (const Term& term : original_.costs) {
    const Quadratic& curves = *as_quadratic(term.curves);
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      std::tie(weight_[j], centre_[j]) = std::pair(curves.weight()[k], curves.centre()[k]);
      slope[j] = term.slope[k] - 2 * weight_[j] * centre_[j];
    }
  }
  Doubles diagonal = weight_;
  for (std::size_t k = 0; k < coupling_.squares.size(); ++k) {
    const Index square = coupling_.squares[k];
    const Row& line = original_.rows[coupling_.rows[k]];
    for (std::size_t e = 0; e + 1 < line.variables.size(); ++e) {
      diagonal[line.variables[e]] += weight_[square] * line.coefficients[e] * line.coefficients[e];
      slope[line.variables[e]] += slope[square] * line.coefficients[e];
    }
  }
  condensed_.costs = {{Indices::run(0, variables_.size()), quadratic_curves(Column(values_at(diagonal, variables_)), 0),
                       Column(values_at(slope, variables_))}};
}

/// The matrix's variables rise, so its entries stay left of the diagonal.
void Condensing::renumber_matrix() {
  const CsrMatrix& below = *coupling_.below;
  const Indices own = number_.gather(coupling_.variables);
  cross_.index.resize(below.index.size());
  cross_.value.resize(below.index.size());
  for (std::size_t e = 0; e < below.index.size(); ++e) {
    cross_.index[e] = own[below.index[e]];
    cross_.value[e] = 2 * coupling_.scale * below.value[e];
  }
  for (std::size_t i = 0; i < below.lines(); ++i) {
    if (own[i] == no_index) continue;  // its terms cancelled
    cross_.start.resize(own[i] + 1, below.start[i]);
    cross_.start.push_back(below.start[i + 1]);
  }
  cross_.start.resize(condensed_.size + 1, below.index.size());
}

Point Condensing::apply(Point point) const {
  return {values_at(point.x, variables_), values_at(point.prices, rows_), point.method, point.steps};
}

Point Condensing::undo(Point point) const {
  Point whole{Doubles(original_.size), Doubles(original_.rows.size(), 0.0), point.method, point.steps};
  for (std::size_t k = 0; k < variables_.size(); ++k) whole.x[variables_[k]] = point.x[k];
  for (std::size_t k = 0; k < point.prices.size(); ++k) whole.prices[rows_[k]] = point.prices[k];
  for (std::size_t k = 0; k < coupling_.squares.size(); ++k) {
    const Index square = coupling_.squares[k];
    const Row& line = original_.rows[coupling_.rows[k]];
    long double distance = -centre_[square];
    double size = std::abs(centre_[square]);
    for (std::size_t e = 0; e + 1 < line.variables.size(); ++e) {
      distance += static_cast<long double>(line.coefficients[e]) * whole.x[line.variables[e]];
      size += std::abs(line.coefficients[e] * whole.x[line.variables[e]]);
    }
    if (std::abs(distance) <= data_noise * size) distance = 0;
    whole.x[square] = static_cast<double>(centre_[square] + distance);
    whole.prices[coupling_.rows[k]] = static_cast<double>(-2 * weight_[square] * distance);
  }
  return whole;
}

}  // namespace sep::solvers
