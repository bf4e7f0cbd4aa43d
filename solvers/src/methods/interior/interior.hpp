#pragma once

// Mehrotra's predictor-corrector method. With row values s, bound slacks d and their multipliers z, it follows
//   c'(x) - J(x)'y - z_lower + z_upper = 0,   row(x) = s,   d*z = mu
// as mu falls to 0. Each step solves the system of kkt.hpp, where H is the Lagrangian's curvature plus z/d of the
// variables, and D is d/z of the rows. polish.hpp then solves the same equations on the active set, with mu = 0.

#include <functional>

#include "linalg/jacobian.hpp"
#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

enum class Effort {
  usual,
  /// Extended precision and hardly any regularisation, for rows that are close to dependent.
  precise,
  /// As `precise`, with scales that heed only the large coefficients.
  rescaled,
};

/// A regularised primal-dual interior-point method for any convex instance without pieces. It finishes on its active
/// set, so bounds are exact. Returns whether a point was accepted. Once the prices grow as Farkas weights would, it
/// asks `is_infeasible`, and ends if so. A quadratic instance may have `cross` terms: see Kkt.
bool solve_interior(const Instance& instance, Effort effort, const Control& control, const Accept& accept,
                    const std::function<bool()>& is_infeasible = {}, const CsrMatrix& cross = {});

/// Only the finish, from a point that has its active set right.
bool finish_interior(const Instance& instance, Point point, const Control& control, const Accept& accept);

}  // namespace sep::solvers
