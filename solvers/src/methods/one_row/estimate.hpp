#pragma once

#include "methods/one_row/linear_row.hpp"

namespace sep::solvers {

/// Where to begin the search. A large problem is bound by memory traffic, so this spends little to save whole passes:
/// it solves a sample, and for quadratic costs sifts once around that price, which gives the exact one.
Root estimate_price(LinearRowDual& dual, const Row& row, double warm_price, const Control& control);

}  // namespace sep::solvers
