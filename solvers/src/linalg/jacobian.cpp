#include "linalg/jacobian.hpp"

#include <array>
#include <numeric>
#include <utility>

namespace sep::solvers {

CsrMatrix CsrMatrix::transposed(std::size_t width) const {
  CsrMatrix result{Vec<std::size_t>(width + 1, 0), Vec<Index>(index.size()), Doubles(index.size())};
  for (const Index column : index) ++result.start[column + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  Vec<std::size_t> next = result.start;
  for (std::size_t line = 0; line < lines(); ++line) {
    for (std::size_t e = start[line]; e < start[line + 1]; ++e) {
      const std::size_t place = next[index[e]]++;
      result.index[place] = to_index(line);
      result.value[place] = value[e];
    }
  }
  return result;
}

void CsrMatrix::add_symmetric_product(const double* values, const double* x, double* out) const {
  for (std::size_t i = 0; i < lines(); ++i) {
    const double own = x[i];
    std::array<double, 2> sums{};  // two, so that each addition need not wait for the last
    for (std::size_t e = start[i]; e < start[i + 1]; ++e) {
      sums[0] = std::exchange(sums[1], sums[0] + values[e] * x[index[e]]);
      out[index[e]] += values[e] * own;
    }
    out[i] += sums[0] + sums[1];
  }
}

Jacobian::Jacobian(const Instance& instance)
    : instance_(instance), values_(instance.rows.size(), 0), sizes_(instance.rows.size(), 0.0) {
  rows_.index.reserve(instance.nonzeros());
  rows_.value.reserve(instance.nonzeros());
  const auto append = [&](Index variable, double slope) {
    rows_.index.push_back(variable);
    rows_.value.push_back(slope);
  };
  for (const Row& row : instance.rows) {
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      if (row.coefficients[k] != 0) append(row.variables[k], row.coefficients[k]);
    }
    for (const Term& term : row.terms) {
      for (std::size_t k = 0; k < term.size(); ++k) append(term.variables[k], 0);
    }
    rows_.start.push_back(rows_.index.size());
  }
  if (instance.has_curved_rows()) curvatures_.assign(rows_.index.size(), 0.0);
}

void Jacobian::move_curved_row(std::size_t i, const double* x) {
  std::size_t e = rows_.start[i];
  visit_variables(instance_.rows[i].terms, x, [&](Index j, const Derivatives& g) {
    values_[i] += g.value;
    sizes_[i] += std::abs(g.value);
    const bool moves = !instance_.fixed(j);
    curvatures_[e] = moves ? std::max(g.curvature, 0.0) : 0;
    rows_.value[e++] = moves ? g.slope : 0;
  });
}

void Jacobian::move_to(const double* x) {
  for (std::size_t i = 0; i < rows_.lines(); ++i) {
    long double value = 0;
    double size = 0;
    const bool curved = !curvatures_.empty() && instance_.rows[i].curved();
    for (std::size_t e = rows_.start[i]; !curved && e < rows_.start[i + 1]; ++e) {
      value += static_cast<long double>(rows_.value[e]) * x[rows_.index[e]];
      size += std::abs(rows_.value[e] * x[rows_.index[e]]);
    }
    values_[i] = value;
    sizes_[i] = size;
    if (curved) move_curved_row(i, x);
  }
}

void Jacobian::add_curvature(std::span<const double> prices, Doubles& curvature) const {
  for (std::size_t i = 0; !curvatures_.empty() && i < rows_.lines(); ++i) {
    if (!instance_.rows[i].curved() || prices[i] >= 0) continue;
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e)
      curvature[rows_.index[e]] -= prices[i] * curvatures_[e];
  }
}

void Jacobian::multiply_transposed(std::span<const double> prices, Doubles& out) const {
  out.assign(instance_.size, 0.0);
  for (std::size_t i = 0; i < rows_.lines(); ++i) {
    const double price = prices[i];
    if (price == 0) continue;
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) out[rows_.index[e]] += price * rows_.value[e];
  }
}

}  // namespace sep::solvers
