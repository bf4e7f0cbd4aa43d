#pragma once

#include <string>

#include "sep/runtime/result.hpp"

namespace sep::cli {

/// What moved between two solves: the objective, the prices, and the variables that reached or left a bound.
std::string describe_changes(const runtime::Result& before, const runtime::Result& after);

/// The statements that an undo took away and brought back.
std::string describe_undo(const std::vector<std::string>& before, const std::vector<std::string>& after);

}  // namespace sep::cli
