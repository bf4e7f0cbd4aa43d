#pragma once

// What the solvers alone need of an instance: its terms, evaluated in batches.

#include <functional>

#include "function/curves/curves.hpp"
#include "solvers/answer.hpp"
#include "solvers/threads.hpp"

namespace sep::solvers {

/// Sees each candidate answer of a method, and ends the method by returning true.
using Accept = std::function<bool(Point)>;

/// One batch of a term's members, evaluated at a point.
struct Evaluated {
  std::size_t first = 0;
  std::size_t count = 0;
  alignas(64) Batch x, value, slope, curvature;

  void fill(const Term& term, const double* point);
  /// The same at the `x` that the batch holds.
  void evaluate(const Term& term);
  Derivatives operator[](std::size_t i) const { return {value[i], slope[i], curvature[i]}; }
};

/// Calls `visit(member, variable, derivatives)` for members [begin, end) of `term`, at `point`.
template <class Visit>
void visit_members(const Term& term, const double* point, std::size_t begin, std::size_t end, Visit visit) {
  Evaluated batch;  // filled before use
  for_batches(begin, end, [&](std::size_t first, std::size_t count) {
    batch.first = first;
    batch.count = count;
    batch.fill(term, point);
    for (std::size_t i = 0; i < count; ++i) {
      visit(first + i, term.variables[first + i], batch[i]);
    }
  });
}

/// Calls `visit(variable, derivatives)` once for each variable in `terms`.
template <class Visit>
void visit_variables(const Terms& terms, const double* point, Visit visit) {
  for (const Term& term : terms) {
    visit_members(term, point, 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
      if (term.covers(k, point[j])) visit(j, f);
    });
  }
}

/// Calls `visit(i, variable, coefficient)` for the linear rows i below `count`, which `row_at(i)` gives, or null to
/// skip one. Long rows that are scattered over the variables go side by side, so that each part of those is fetched
/// once.
template <class RowAt, class Visit>
void visit_coefficients(std::size_t variables, std::size_t count, RowAt row_at, Visit visit) {
  const std::size_t fewest_to_interleave = std::max(batch_size, 4 * chunk_count(variables));
  std::vector<std::pair<std::size_t, std::size_t>> cursors;
  for (std::size_t i = 0; i < count; ++i) {
    const Row* row = row_at(i);
    const std::size_t size = row != nullptr ? row->variables.size() : 0;
    if (size >= fewest_to_interleave && !row->variables.is_run()) {
      cursors.emplace_back(i, 0);
      continue;
    }
    for (std::size_t k = 0; k < size; ++k) visit(i, row->variables[k], row->coefficients[k]);
  }
  for (std::size_t end = chunk_size; !cursors.empty() && end < variables + chunk_size; end += chunk_size) {
    for (auto& [i, next] : cursors) {
      const Row& row = *row_at(i);
      std::size_t k = next;
      for (; k < row.variables.size() && row.variables[k] < end; ++k) visit(i, row.variables[k], row.coefficients[k]);
      next = k;
    }
  }
}

/// The same for the rows of an instance that have a price.
template <class Visit>
void visit_priced_coefficients(const Instance& instance, std::span<const double> prices, Visit visit) {
  const auto row_at = [&](std::size_t i) { return prices[i] != 0 ? &instance.rows[i] : nullptr; };
  visit_coefficients(instance.size, instance.rows.size(), row_at, visit);
}

double objective_at(const Instance& instance, const double* x);

}  // namespace sep::solvers
