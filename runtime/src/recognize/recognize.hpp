#pragma once

#include "recognize/function_set.hpp"

namespace sep::runtime {

enum class Form : std::uint8_t {
  none,  ///< the model was not recognised, or its bounds cross
  scs,
  cm,  ///< Cm=
  general,
  integer,
  nonconvex,
};
/// As reports call it; empty for `none`.
std::string_view name_of(Form form);

/// A model as the solvers take it.
struct Recognized {
  solvers::Instance instance;
  Box bounds;  ///< stated, or from domains; the instance's may be tighter, by what the rows imply
  Form form = Form::none;
  bool uses_implied_bounds = false;
  bool has_bent_rows = false;  ///< some row is not convex
  std::vector<Diagnostic> notes;
};

/// Splits the objective and the curved rows into one-variable functions, proves each convex on its own interval, and
/// names the form. Throws Failure.
Recognized recognize(const Model& model);

Form form_of(const Model& model, const solvers::Instance& instance);

}  // namespace sep::runtime
