#pragma once

#include "model/model.hpp"

namespace sep::runtime {

/// Gives a model the variables that it still uses, numbered without gaps, and the rows that define those. Returns each
/// variable's new number, or `no_index`.
Indices adopt_variables(Model& model, const Variables& variables);

}  // namespace sep::runtime
