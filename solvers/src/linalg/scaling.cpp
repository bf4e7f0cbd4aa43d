#include "linalg/scaling.hpp"

namespace sep::solvers {
namespace {

/// Calls `visit(column, row, entry)` with each entry's size in the present scales. Rows are numbered after columns.
template <class Visit>
void visit_scaled(const CsrMatrix& rows, const Doubles& size, Visit visit) {
  const std::size_t n = size.size() - rows.lines();
  for (std::size_t i = 0; i < rows.lines(); ++i) {
    for (std::size_t e = rows.start[i]; e < rows.start[i + 1]; ++e) {
      const double entry = std::abs(rows.value[e]) * size[rows.index[e]] / size[n + i];
      if (entry > 0 && std::isfinite(entry)) visit(rows.index[e], n + i, entry);
    }
  }
}

/// One sweep of the method of Ruiz, or a plain normalisation of the rows.
void balance_largest(const CsrMatrix& rows, Doubles& size, bool rows_only) {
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

/// Makes the geometric mean of each row and column 1, which unlike the largest entry follows a change of units exactly.
void balance_means(const CsrMatrix& rows, Doubles& size) {
  constexpr int sweeps = 8;
  const std::size_t n = size.size() - rows.lines();
  std::vector<std::tuple<Index, Index, float>> entries;
  Doubles counts(size.size(), 0.0);
  visit_scaled(rows, size, [&](std::size_t column, std::size_t row, double entry) {
    entries.emplace_back(column, row, std::log(entry));
    ++counts[column];
    ++counts[row];
  });
  Doubles logs(size.size(), 0.0);
  const auto average = [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) logs[k] /= std::max(counts[k], 1.0);
  };
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    std::fill(logs.data() + n, logs.data() + logs.size(), 0);
    for (const auto& [column, row, entry] : entries) logs[row] += entry + logs[column];
    average(n, logs.size());
    std::fill_n(logs.data(), n, 0);
    for (const auto& [column, row, entry] : entries) logs[column] += logs[row] - entry;
    average(0, n);
  }
  for (std::size_t k = 0; k < size.size(); ++k) size[k] = std::exp(logs[k]);
}

}  // namespace

Doubles balanced_sizes(const CsrMatrix& rows, std::size_t variables, bool geometric) {
  Doubles size(variables + rows.lines(), 1.0);
  if (geometric) balance_means(rows, size);
  for (int sweep = 0; sweep < 5; ++sweep) balance_largest(rows, size, sweep == 0);
  return size;
}

}  // namespace sep::solvers
