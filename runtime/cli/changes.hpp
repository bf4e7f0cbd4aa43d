#pragma once

#include <string>

#include "sep/runtime/result.hpp"

namespace sep::cli {

/// What moved between two solves: the objective, the prices, and the variables that reached or left a bound.
std::string describe_changes(const runtime::Result& before, const runtime::Result& after);

}  // namespace sep::cli
