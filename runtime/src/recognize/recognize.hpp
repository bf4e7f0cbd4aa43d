#pragma once

#include "recognize/function_set.hpp"

namespace sep::runtime {

/// A model as the solvers take it.
struct Recognized {
  solvers::Instance instance;
  Box bounds;  ///< stated, or from domains; the instance's may be tighter, by what the rows imply
  std::string_view form;
  bool uses_implied_bounds = false;
  std::vector<Diagnostic> notes;
};

/// Splits the objective and the curved rows into one-variable functions, proves each convex on its own interval, and
/// names the form. Throws Failure.
Recognized recognize(const Model& model);

std::string_view form_of(const Model& model, const solvers::Instance& instance);

}  // namespace sep::runtime
