#pragma once

#include "result/outcome.hpp"

namespace sep::runtime {

/// A variable's marginal cost against the prices that it meets, and why it sits where it does.
std::string explain_variable(const Outcome& outcome, Index j);

}  // namespace sep::runtime
