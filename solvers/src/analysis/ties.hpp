#pragma once

#include "core/control.hpp"
#include "instance.hpp"

namespace sep::solvers {

/// Other optima than the one found.
struct Ties {
  bool exist = false;  ///< false also where that could not be told
  Indices movers;      ///< variables that were shown to differ in one of them
};

/// For a certified answer of a convex instance with linear rows.
Ties ties_among_straight_costs(const Instance& instance, const Answer& answer, const Control& control);

/// For the best plan of a search: those that are one unit's move away, or have two like variables swapped.
Ties ties_among_plans(const Instance& instance, const Doubles& x);

/// The rows that have a price, or that hold with no room to spare.
Indices tight_rows(const Instance& instance, const Answer& answer);

/// The rank of the linear `rows` over `columns`; an upper bound on it if that would take long.
std::size_t rank_of(const Instance& instance, const Indices& rows, const Indices& columns);

}  // namespace sep::solvers
