#pragma once

#include "algebra/jacobian.hpp"

namespace sep::solvers {

/// An order of elimination that keeps the factor sparse. `graph` has each edge in at least one direction.
Vec<Index> fill_reducing_order(const SparseLines& graph);

/// For each of the `rows`, the earlier rows with which it shares a column for which `counts` holds.
SparseLines overlapping_rows(const SparseLines& rows, const SparseLines& columns,
                             const std::function<bool(Index)>& counts);

}  // namespace sep::solvers
