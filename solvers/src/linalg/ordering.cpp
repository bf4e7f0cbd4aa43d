#include "linalg/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <numeric>
#include <utility>

namespace sep::solvers {

Vec<Index> fill_reducing_order(const CsrMatrix& graph) {
  const std::size_t size = graph.lines();
  if (graph.index.size() >= size * size / 3) {  // so dense that no order helps
    Vec<Index> natural(size);
    std::iota(natural.begin(), natural.end(), 0);
    return natural;
  }
  // Approximate minimum degree, which leaves dense rows for last, wants the diagonal too.
  std::vector<Eigen::Triplet<float>> entries;
  entries.reserve(graph.index.size() + size);
  for (Index i = 0; i < size; ++i) {
    entries.emplace_back(i, i, 1);
    for (std::size_t e = graph.start[i]; e < graph.start[i + 1]; ++e)
      entries.emplace_back(std::max(i, graph.index[e]), std::min(i, graph.index[e]), 1);
  }
  Eigen::SparseMatrix<float> pattern(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
  pattern.setFromTriplets(entries.begin(), entries.end());
  Eigen::AMDOrdering<int>::PermutationType order;
  Eigen::AMDOrdering<int>()(pattern.selfadjointView<Eigen::Lower>(), order);
  return {order.indices().begin(), order.indices().end()};
}

CsrMatrix overlapping_rows(const CsrMatrix& rows, const CsrMatrix& columns, const std::function<bool(Index)>& counts) {
  CsrMatrix graph;
  Vec<Index> seen_in(rows.lines(), no_index);
  for (Index i = 0; i < rows.lines(); ++i) {
    for (std::size_t e = rows.start[i]; e < rows.start[i + 1]; ++e) {
      if (!counts(rows.index[e])) continue;
      for (std::size_t c = columns.start[rows.index[e]]; columns.index[c] < i; ++c) {
        if (std::exchange(seen_in[columns.index[c]], i) != i) graph.index.push_back(columns.index[c]);
      }
    }
    graph.start.push_back(graph.index.size());
  }
  graph.value.assign(graph.index.size(), 0.0);
  return graph;
}

}  // namespace sep::solvers
