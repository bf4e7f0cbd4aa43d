#pragma once

#include "recognize/function_set.hpp"

namespace sep::runtime {

/// The tightest of the bounds that the model states, rounded inward for whole numbers.
Box stated_bounds(const Model& model);

/// Rounds the bounds of integer variables inward, and joins bounds that cross only by rounding.
void tidy_bounds(const Model& model, Box& box);

/// `box` tightened by what the linear rows imply.
Box implied_bounds(const Model& model, const Box& box);

Indices integer_variables(const Variables& variables);

}  // namespace sep::runtime
