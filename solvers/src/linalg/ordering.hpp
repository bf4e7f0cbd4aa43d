#pragma once

#include "linalg/jacobian.hpp"

namespace sep::solvers {

/// An order of elimination that keeps the factor sparse. `graph` has each edge in at least one direction.
Vec<Index> fill_reducing_order(const CsrMatrix& graph);

/// For each of the `rows`, the earlier rows with which it shares a column for which `counts` holds.
CsrMatrix overlapping_rows(const CsrMatrix& rows, const CsrMatrix& columns, const std::function<bool(Index)>& counts);

}  // namespace sep::solvers
