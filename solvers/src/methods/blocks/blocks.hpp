#pragma once

// Theorem 2.2 with a block in place of a variable. A block has up to two rows of its own: say a user's limit, and the
// row that defines a total. At given prices of the few shared rows, each block finds the prices of its own, and
// Newton's method moves only the shared ones. With h = dx/dprice, a block under one row a'x adds diag(h) -
// (ha)(ha)'/(a'ha) to the Hessian.
//
// Straight costs make the dual kinked. They get a ridge, which shrinks until few blocks are still torn between choices.
// Those near a tie form a core that is solved exactly, and a block whose choice then changes joins it.

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

struct BlockRows;

/// Null unless the rows are linear, and far more of them lie within a block than are shared.
std::shared_ptr<const BlockRows> find_blocks(const Instance& instance);

/// Solves a small instance by other means. The point, if it is not empty, is all but optimal.
using SolveCore = std::function<Answer(const Instance&, Point)>;

/// For an instance without pieces.
Point solve_blocks(const Instance& instance, const BlockRows& rows, std::span<const double> warm_prices,
                   const Control& control, const SolveCore& solve_core);

}  // namespace sep::solvers
