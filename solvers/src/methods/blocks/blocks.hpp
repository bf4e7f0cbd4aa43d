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

/// Null unless the rows are linear, and far more of them lie within a block than are shared. As a
/// `last_resort`, a small instance will do.
std::shared_ptr<const BlockRows> find_blocks(const Instance& instance, bool last_resort = false);

/// For a split instance, whose shared rows are known. Null if a row is curved or fits no block; that is the `misfit`.
std::shared_ptr<const BlockRows> blocks_of_part(const Instance& instance, Index& misfit);

/// Solves a small instance by other means. The point, if it is not empty, is all but optimal.
using SolveCore = std::function<Answer(const Instance&, Point)>;

/// For an instance without pieces. If the prices seem to run off, it asks once whether the instance `is_infeasible`.
Point solve_blocks(const Instance& instance, const BlockRows& rows, std::span<const double> warm_prices,
                   const Control& control, const SolveCore& solve_core, std::function<bool()> is_infeasible = {});

/// Where too many blocks are tied for a core: the proximal method of multipliers, from a point that is near. Returns
/// whether one of its points was accepted.
bool solve_tied_blocks(const Instance& instance, const BlockRows& rows, const Point& near, const Control& control,
                       const Accept& accept);

/// For an instance without costs. If its shared rows cannot hold, their prices run off along Farkas weights. Offers
/// those, with the own prices and the x that answer them, and returns whether one was accepted. `run_off` is empty, or
/// has such prices from an earlier solve.
bool refute_blocks(const Instance& instance, const BlockRows& rows, std::span<const double> run_off,
                   const Control& control, const Accept& accept);

}  // namespace sep::solvers
