#pragma once

// Recession directions (Rockafellar, Convex Analysis, section 8), found by a linear program over the functions' rates
// at infinity, and then judged by check/refutations.hpp.

#include <optional>

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// A direction that keeps any feasible point feasible and lowers its cost for ever.
std::optional<Answer> find_ray(const Instance& instance, const Control& control);

/// `unbounded`, if that is what the ray proves of a feasible instance.
std::optional<Answer> verdict_from_ray(const Instance& instance, Doubles ray);

/// A direction that keeps any feasible point feasible, raises no cost, and lowers a curved row for ever.
struct Loosening {
  Doubles ray;
  Index row = 0;
};

/// For the first of `rows` that has one.
std::optional<Loosening> find_loosening(const Instance& instance, const Indices& rows, const Control& control);

/// Whether a variable with a curved cost might run off. Such a cost flattens until no test of slopes can see it fall.
bool may_fade_away(const Instance& instance);

}  // namespace sep::solvers
