#pragma once

// The rule for ratios: n/d <= c is n - c*d <= 0, and the least n/d is the c at which the least n - c*d is 0.
// Condition: d keeps one sign. Undo: a price is multiplied by d, and a point where d is 0 is no answer.

#include "rewrite/workspace.hpp"

namespace sep::runtime {

/// The denominator is never negative.
struct Ratio {
  Separable numerator, denominator;
  Place place;
};

/// Nothing if the product has no denominator. Fails if that may change its sign.
std::optional<Ratio> as_ratio(Workspace& workspace, Index product, const Place& place);

/// For a denominator that is linear in whole numbers: an amount that it reaches wherever it is above 0.
std::optional<double> least_step_of(Workspace& workspace, const Separable& denominator);

}  // namespace sep::runtime
