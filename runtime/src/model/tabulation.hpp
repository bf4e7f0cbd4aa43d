#pragma once

// Formulas of one whole-number variable, which need values only at the numbers that it can take.

#include "model/value.hpp"

namespace sep::runtime {

/// One member at one point, kinks, jumps and tables included. NaN where it has no value.
long double value_at(const Formula& formula, std::size_t member, long double x);

/// The function of data that a `data` node names. It is in builtins/data.cpp.
double apply_data_function(double which, double first, double second);

/// Fails unless each curved term is of a variable that is whole or from a list. `what` needs that, as in "`ceil`".
void require_discrete(const Separable& expression, const Frame& frame, const Place& place, std::string_view what);

/// The least and the greatest that each cell can be. Each must hang on one whole-number variable with a finite range.
std::array<Column, 2> reach_of(const Separable& expression, const Frame& frame, const Place& place);

/// The same expression, with each cell's many terms in one such variable as a single table.
Separable as_tables(const Separable& expression, const Frame& frame, const Place& place);

}  // namespace sep::runtime
