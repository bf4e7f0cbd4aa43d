#pragma once

#include "recognize/function_set.hpp"

namespace sep::runtime {

/// Cuts every block at its kinks, and trims it to where its logarithms and roots are defined, so that all are smooth.
void cut_into_smooth_blocks(FunctionSet& functions, const Box& box);

/// Drops the pieces that have no value, as 1/max(x, 0) has none below 0, if `box` keeps their variable off them.
void drop_unreachable_branches(FunctionSet& functions, const Box& box);

/// Tightens `box` to where the functions are defined. Fails if that is not one interval.
void add_domains(const FunctionSet& functions, Box& box);

/// Drops the pieces that lie outside the bounds, and opens the outermost ends of the rest.
void fit_pieces(FunctionSet& functions, const Box& box);

}  // namespace sep::runtime
