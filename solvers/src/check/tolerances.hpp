#pragma once

// Every tolerance that a proof allows. docs/methods.md says what a verdict then means.

#include "core/numeric.hpp"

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
