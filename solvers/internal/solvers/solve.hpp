#pragma once

#include <optional>
#include "sep/solvers/options.hpp"
#include "solvers/answer.hpp"

namespace sep::solvers {

/// The one way in to every method. `warm_prices` is empty or has one for each row.
Answer solve_instance(const Instance& instance, const Options& options, std::span<const double> warm_prices = {});

/// `unbounded`, if that is what a ray from elsewhere proves of a feasible instance.
std::optional<Answer> judge_ray(const Instance& instance, Doubles ray);

}  // namespace sep::solvers
