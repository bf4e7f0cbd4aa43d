#pragma once

#include "rewrite/workspace.hpp"
#include "solvers/squares.hpp"

namespace sep::runtime {

/// An expression of one cell, as `form` + `rest`.
struct Quadratic {
  solvers::QuadraticForm form;
  Separable rest;
  Place place;        ///< of a term that is in the form
  Index example = 0;  ///< that term's variable
  double weight = 0;  ///< of every term in the form, if they are all products of one weight, as in k*(w @ S @ w)
};

enum class Reach : std::uint8_t {
  cross_terms,  ///< and the squares of the variables in them
  all_squares,  ///< with hidden linear expressions multiplied out
};
/// Nothing if the form would be too large.
std::optional<Quadratic> quadratic_of(Workspace& workspace, const Separable& one_cell, Reach reach);

/// Fails, with the eigenvalue and the direction that show the form not to be convex.
[[noreturn]] void refuse_indefinite(Workspace& workspace, const Quadratic& quadratic, double turned);

}  // namespace sep::runtime
