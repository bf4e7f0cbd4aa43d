#pragma once

#include "model/script.hpp"

namespace sep::runtime {

/// Whether every expression of the model is, by its form, a straight line in this parameter. Samples cannot tell: B^2
/// is the same at -1 and 1.
bool enters_linearly(const Script& script, std::string_view parameter);

}  // namespace sep::runtime
