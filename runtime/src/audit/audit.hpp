#pragma once

// The solvers' proofs are about the recognised instance. The audit carries them over to the model as written.

#include "recognize/recognize.hpp"
#include "solvers/answer.hpp"

namespace sep::runtime {

enum class Audit : std::uint8_t {
  at_the_point,  ///< the stated bounds, and each function's value and slope
  throughout,    ///< also each function across its variable's range, and that no bound is tighter than was stated
};

/// The first way in which the two differ, in words. `x` is the answer, or empty. Every variable of a small model is
/// compared, and a fixed sample of each group of terms of a large one.
std::optional<std::string> find_discrepancy(const Model& model, const Recognized& recognized, std::span<const double> x,
                                            Audit extent);

/// Takes the status off an answer for which there is such a discrepancy, and returns the warning that says so.
Diagnostic withdrawal(solvers::Answer& answer, std::string_view discrepancy);

}  // namespace sep::runtime
