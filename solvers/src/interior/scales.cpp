#include "interior/scales.hpp"

namespace sep::solvers {
namespace {

/// Calls `visit(column, row, entry)` with each entry's size in the present scales. Rows are numbered after columns.
template <class Visit>
void visit_scaled(const SparseLines& rows, const Doubles& size, Visit visit) {
  const std::size_t n = size.size() - rows.lines();
  for (std::size_t i = 0; i < rows.lines(); ++i) {
    for (std::size_t e = rows.start[i]; e < rows.start[i + 1]; ++e) {
      const double entry = std::abs(rows.value[e]) * size[rows.index[e]] / size[n + i];
      if (entry > 0 && std::isfinite(entry)) visit(rows.index[e], n + i, entry);
    }
  }
}

/// One sweep of the method of Ruiz, or a plain normalisation of the rows.
void balance_largest(const SparseLines& rows, Doubles& size, bool rows_only) {
  const std::size_t n = size.size() - rows.lines();
  Doubles largest(size.size(), 0.0);
  visit_scaled(rows, size, [&](std::size_t column, std::size_t row, double entry) {
    largest[column] = std::max(largest[column], entry);
    largest[row] = std::max(largest[row], entry);
  });
  for (std::size_t k = rows_only ? n : 0; k < size.size(); ++k) {
    if (largest[k] > 0) size[k] *= rows_only ? largest[k] : k < n ? 1 / std::sqrt(largest[k]) : std::sqrt(largest[k]);
  }
}

void balance_means(const SparseLines& rows, Doubles& size, bool columns) {
  Doubles logs(size.size(), 0.0);
  Doubles counts(size.size(), 0.0);
  visit_scaled(rows, size, [&](std::size_t column, std::size_t row, double entry) {
    logs[columns ? column : row] += std::log(entry);
    ++counts[columns ? column : row];
  });
  for (std::size_t k = 0; k < size.size(); ++k) {
    if (counts[k] > 0) size[k] *= std::exp((columns ? -logs[k] : logs[k]) / counts[k]);
  }
}

}  // namespace

Doubles balanced_sizes(const SparseLines& rows, std::size_t variables, bool geometric) {
  Doubles size(variables + rows.lines(), 1.0);
  for (int sweep = 0; geometric && sweep < 16; ++sweep) balance_means(rows, size, sweep % 2 == 1);
  for (int sweep = 0; sweep < 7; ++sweep) balance_largest(rows, size, sweep == 0);
  return size;
}

}  // namespace sep::solvers
