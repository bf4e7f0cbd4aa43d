#pragma once

#include "session/compiled.hpp"

namespace sep::runtime {

/// The values that a saved result has for the model's variables, or NaN. What does not match goes to `remarks`.
Doubles saved_baseline(const std::string& path, const Compiled& compiled, const TableStore& tables,
                       std::vector<Diagnostic>& remarks);

/// Works a plan out. The variables that it leaves out get their best values beside it, if they have any.
Comparison compare_with(Doubles plan, const Model& model, const Options& options);

}  // namespace sep::runtime
