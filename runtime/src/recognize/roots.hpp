#pragma once

#include "model/formulas.hpp"

namespace sep::runtime {

/// The formula with each root of a square, such as sqrt(x*x) or sqrt(4*x^2 - 4*x + 1), as the abs that it hides.
Formula with_roots_of_squares_opened(const Formula& formula);

}  // namespace sep::runtime
