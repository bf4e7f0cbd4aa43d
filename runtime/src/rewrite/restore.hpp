#pragma once

#include "rewrite/trial.hpp"

namespace sep::runtime {

/// An answer in the terms of the model as written. Values are those of the cost, and of rows that are `<=` if curved.
struct Restored {
  std::shared_ptr<const Peeled> peeled;
  double objective = not_a_number;
  double bound = not_a_number;
  double slope = 1;    ///< of the written cost against the solved one
  Doubles x;           ///< with the written model's hidden variables
  Doubles row_values;  ///< of the rows that were rewritten
  Doubles side_rates;  ///< for each of the user's rows, how fast its solved side moves with its written one
};

/// Works the model out as written at the trial's point. An optimum that does not hold up there is withdrawn, and the
/// others get their errors in the written units. Throws Failure if the point is outside a domain that was left loose.
Restored restore(std::shared_ptr<const Peeled> peeled, Trial& trial);

/// The relative gap in the written units.
double written_gap(const Goal& objective, const solvers::Answer& answer);

}  // namespace sep::runtime
