#pragma once

#include "diagnose/unbounded.hpp"

namespace sep::solvers {

/// For a feasible instance: an optimum, still to be certified, or the verdict that there is none. Where the best value
/// is approached, the answer has it as its bound, and the point at which the row's limit attains it.
std::optional<Answer> solve_in_the_limit(const Instance& instance, const Loosening& loosening, const Control& control);

/// Whether some variable of a curved row is very far from where its functions bend, with no bound beyond it.
bool has_run_off(const Instance& instance, const Doubles& x);

}  // namespace sep::solvers
