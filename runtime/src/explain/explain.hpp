#pragma once

#include "report/report.hpp"
#include "sep/runtime/interpreter.hpp"

namespace sep::runtime {

/// The form, the paper's assumptions, how each cost was shown convex, and the method.
std::string explain_model(const Outcome& outcome);

/// Why a variable sits where it does, or what a constraint is worth and how long that holds.
std::string explain_name(const Outcome& outcome, const std::string& name, const Options& options);

}  // namespace sep::runtime
