#pragma once

// The tolerances that proofs allow, and those that several modules share. docs/methods.md says what a verdict then
// means. One that only steers a method is named at the top of that method's file.

#include "solvers/numbers.hpp"

namespace sep::solvers {

/// A row holds if it is missed by no more than this share of its terms.
inline constexpr double feasible_within = 1e-12;
/// `optimal` needs the gap and the dual error within this.
inline constexpr double certified_within = 1e-9;
/// A straight cost ties with what the rows pay for it if the two differ by no more than this share of their terms.
inline constexpr double tied_within = 1e-13;
/// Data typed in decimal, and sums of it, are off by less than this share of their terms.
inline constexpr double data_noise = 1e-14;
/// In a tolerance, a term counts for no more than this multiple of what the data suggest. So a point or prices that
/// have run off cannot hide an error behind their size.
inline constexpr double largest_credit = 1e3;

/// Two slopes or prices that differ by no more than this share of their size are the same. A kink that bends down by no
/// more counts as convex.
inline constexpr double same_slope_within = 1e-12;
/// A relaxed value this near to a whole number is taken for it, if the rows then still hold.
inline constexpr double whole_within = 1e-9;
/// A variable is all but on a bound if its distance is within this share of the largest variable.
inline constexpr double near_bound_within = 1e-12;
/// Smaller prices count as 0. Their products with a coefficient still differ from 0.
inline constexpr double tiny_price = 1e-250;

/// What a Farkas sum or a ray must show, as a share of its terms, if it takes terms for cancelling that differ by
/// `residue` of their size. Making them cancel exactly could change the rest by many times that.
inline double margin_after(double residue) { return data_noise / 10 + largest_credit * residue; }

/// error/scale. No error is 0 at any scale, and NaN is as bad as can be.
inline double relative_error(double error, double scale) {
  if (error <= 0) return 0;
  const double ratio = error / scale;
  return ratio >= 0 && std::isfinite(scale) ? ratio : infinity;
}

}  // namespace sep::solvers
