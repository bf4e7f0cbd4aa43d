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

double objective_at(const Instance& instance, const double* x);

}  // namespace sep::solvers
