#pragma once

#include "model/environment.hpp"

namespace sep::runtime {

/// For a model without `var`: declares each unknown name in its objective, constraints and functions as a variable,
/// with x1, x2, ... gathered into the family x.
void declare_implied_variables(std::span<const Statement> statements, Environment& environment);

}  // namespace sep::runtime
