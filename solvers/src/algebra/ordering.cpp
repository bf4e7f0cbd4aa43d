#include "algebra/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <utility>

namespace sep::solvers {

Vec<Index> fill_reducing_order(const SparseLines& graph) {
  const std::size_t size = graph.lines();
  if (size == 0) return {};
  const SparseLines reverse = graph.transposed(size);
  // Eigen's approximate minimum degree, which leaves dense rows for last, wants both triangles and the diagonal.
  Eigen::SparseMatrix<char> pattern(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
  pattern.resizeNonZeros(static_cast<Eigen::Index>(2 * graph.index.size() + size));
  int entries = 0;
  for (std::size_t i = 0; i < size; ++i) {
    pattern.innerIndexPtr()[entries++] = static_cast<int>(i);
    for (const SparseLines* half : {&graph, &reverse}) {
      for (std::size_t e = half->start[i]; e < half->start[i + 1]; ++e)
        pattern.innerIndexPtr()[entries++] = static_cast<int>(half->index[e]);
    }
    pattern.outerIndexPtr()[i + 1] = entries;
  }
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::internal::minimum_degree_ordering(pattern, order);
  return {order.indices().begin(), order.indices().end()};
}

SparseLines overlapping_rows(const SparseLines& rows, const SparseLines& columns,
                             const std::function<bool(Index)>& counts) {
  SparseLines graph;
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
