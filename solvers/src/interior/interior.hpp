#pragma once

#include <functional>

#include "core/control.hpp"
#include "instance.hpp"

namespace sep::solvers {

inline constexpr std::string_view interior_method = "interior point";

/// Sees each candidate answer of a method, and ends the method by returning true.
using Accept = std::function<bool(Point)>;

enum class Effort {
  usual,
  /// Extended precision and hardly any regularisation, for rows that are close to dependent.
  precise,
  /// As `precise`, with scales that heed only the large coefficients.
  rescaled,
};

/// A regularised primal-dual interior-point method for any convex instance without pieces. It finishes on its active
/// set, so bounds are exact. Returns whether a point was accepted.
bool solve_interior(const Instance& instance, Effort effort, const Control& control, const Accept& accept);

}  // namespace sep::solvers
