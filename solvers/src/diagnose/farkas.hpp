#pragma once

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

struct Trial {
  bool feasible = false;
  Doubles weights;  ///< empty unless they prove infeasibility

  [[nodiscard]] bool is_settled() const { return feasible || !weights.empty(); }
};

/// Tests the `rows` alone, of an instance without costs or pieces. Only a test that must be settled is worth a
/// `last_resort`.
Trial try_rows(const Instance& instance, const std::vector<Index>& rows, const Control& control,
               bool last_resort = true);

/// The rows that have a weight.
std::vector<Index> support(const Doubles& weights);

}  // namespace sep::solvers
