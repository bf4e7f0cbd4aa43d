#pragma once

#include "recognize/function_set.hpp"

namespace sep::runtime {

/// The tightest of the bounds that the model states, rounded inward for whole numbers.
Box stated_bounds(const Model& model);

/// `bound`, moved in direction `way` to the edge of any gap that it is in by more than `slack`.
double out_of_gaps(const Variables& variables, std::size_t j, double bound, double way, double slack = 0);

/// Moves bounds inward to values that their variables can take, and joins bounds that cross only by rounding.
void tidy_bounds(const Model& model, Box& box);

/// `box` tightened by what the linear rows imply.
Box implied_bounds(const Model& model, const Box& box);

/// `box` with finite bounds on these variables, if linear programs over the rows give them all some.
Box closed_by_rows(const Model& model, const Box& box, std::span<const Index> variables);

Indices integer_variables(const Variables& variables);

}  // namespace sep::runtime
