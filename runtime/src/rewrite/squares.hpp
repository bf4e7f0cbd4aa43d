#pragma once

// The rule for cross terms: x'Mx = sum of d_k*(L_k'x)^2, where M = L*D*L', with a hidden variable for each L_k'x.
// Condition: M is positive semidefinite, which the factorisation proves. Values do not change, so nothing is undone.

#include "rewrite/workspace.hpp"

namespace sep::runtime {

bool has_cross_terms(Workspace& workspace, const Separable& one_cell);
/// Whether it has squares of both signs, some of them of linear expressions, as sum(x^2) - sum(x)^2/n does.
bool has_mixed_squares(const Workspace& workspace, const Separable& one_cell);

/// With its quadratic part, which must be convex, as squares. Messages speak of `turned` times the expression.
Separable with_squares(Workspace& workspace, const Separable& one_cell, double turned);
/// The same if that part is convex or concave.
std::optional<Separable> squares_either_way(Workspace& workspace, const Separable& one_cell);
/// As nothing but squares and a constant, none of them negative, if that is what it is.
std::optional<Separable> as_sum_of_squares(Workspace& workspace, const Separable& one_cell);

}  // namespace sep::runtime
