#pragma once

// Nonlinear functions of expressions with variables. This is where separability is decided.

#include "model/variables.hpp"

namespace sep::runtime {

/// `fn` of `args`, cell by cell. All of a cell's arguments must hang on one variable. A linear expression of several
/// gets a hidden variable to stand in for it; anything else is `unsupported`.
Separable compose(Operation fn, std::vector<Separable> args, std::vector<Column> numbers, Variables& variables,
                  const Place& place);

/// The constants, if no variable is left once like terms have cancelled.
std::optional<Column> constants_of(const Separable& expression);

}  // namespace sep::runtime
