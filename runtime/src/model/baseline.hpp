#pragma once

#include "model/environment.hpp"

namespace sep::runtime {

/// What the `baseline` statements give each of the user's variables, or NaN. Empty if there are no such statements.
Doubles stated_baseline(std::span<const Statement> statements, Environment& environment);

}  // namespace sep::runtime
