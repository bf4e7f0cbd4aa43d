#pragma once

#include "model/value.hpp"
#include "sep/runtime/columns.hpp"

namespace sep::runtime {

/// A parameter's value from the host's memory. Throws Failure.
Value array_value(const std::string& name, const ColumnView& values, std::span<const Axis> axes);

}  // namespace sep::runtime
