#pragma once

#include "model/model.hpp"

namespace sep::runtime {

/// A constraint, or a variable's own limits, that a plan does not keep to.
struct Breach {
  enum class Kind : std::uint8_t { limit, not_whole, in_gap, no_value };

  Kind kind = Kind::limit;
  Constraint what;   ///< for a gap, `lower` and `upper` are its ends
  double share = 0;  ///< of its terms, by which it is missed
};

/// Today's plan, worked out in the model as written.
struct Comparison {
  Doubles x;  ///< NaN for a variable that the plan leaves out, unless it was completed
  Indices left_out;
  bool is_complete = false;  ///< whether every variable has a value, given or chosen
  double objective = not_a_number;
  std::optional<bool> feasible;  ///< empty if that hangs on variables without a value
  std::vector<Breach> breaches;  ///< the worst few, the worst first
  std::size_t breach_count = 0;
};

/// Works out the objective and the breaches of `comparison.x`.
void assess(const Model& model, Comparison& comparison);

/// The model whose answer completes a plan: given variables are fixed, and rows that hold only those are dropped.
Model completion_of(const Model& model, std::span<const double> plan);

}  // namespace sep::runtime
