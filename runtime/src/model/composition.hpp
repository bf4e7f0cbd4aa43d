#pragma once

// Nonlinear functions of expressions with variables. This is where separability is decided.

#include "model/variables.hpp"

namespace sep::runtime {

/// `fn` of `args`, cell by cell, as a function of one variable in each. Where a cell has several, a hidden variable
/// stands in for an argument, or for the whole result.
Separable compose(Operation fn, std::vector<Separable> args, std::vector<Column> numbers, Variables& variables,
                  const Place& place);

/// The members of a new composite, one to a cell.
Separable members_of(Composite composite, Variables& variables);

/// The constants, if no variable is left once like terms have cancelled.
std::optional<Column> constants_of(const Separable& expression);

}  // namespace sep::runtime
