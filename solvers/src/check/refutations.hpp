#pragma once

// The checks behind `infeasible` and `unbounded`. Like the certificate, each reads the problem and the proof alone.

#include <optional>

#include "problem/instance.hpp"

namespace sep::solvers {

/// What a weighted sum of the rows can attain within the bounds, against what the rows ask of it.
struct Attainment {
  bool at_most_just = false;  ///< no more than they ask, to the rounding of the data
  bool falls_short = false;   ///< less, or as much only in the limit. This is Farkas's proof of infeasibility
  bool approached = false;    ///< its greatest value is a limit, as some variable runs off
  double shortfall = 0;
};

/// The dual bound of the instance without its costs. `x` is where the sum is greatest; it may be infinite, or NaN
/// where it does not matter.
Attainment attainment_of(const Instance& instance, std::span<const double> weights, std::span<const double> x);

/// What a convex function does from any point on, along a ray.
enum class Trend : std::uint8_t {
  unproved,  ///< it may rise
  level,     ///< it never rises
  sinks,     ///< it falls all the way, perhaps to a limit
  vanishes,  ///< it falls without limit
};

/// By the functions' asymptotic expansions. `residue` is the ray's.
Trend trend_of(const Terms& terms, std::span<const double> ray, double residue = 0);

/// If every feasible point stays so along the ray: the largest share of its terms by which a row fails to cancel.
std::optional<double> residue_along(const Instance& instance, std::span<const double> ray);

}  // namespace sep::solvers
