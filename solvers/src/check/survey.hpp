#pragma once

#include <optional>

#include "check/lagrangian.hpp"

namespace sep::solvers {

/// All that the certificate needs to know of a point and its prices.
struct Survey {
  std::vector<Activity> rows;
  CostTally costs;
};

/// What a sum over the ranks may lose, as a share of its terms.
inline double rounding_across(const Ranks& ranks) {
  return ranks.size() > 1 ? epsilon * static_cast<double>(ranks.size()) : 0;
}

/// The costs and shared rows of a split instance are summed over the ranks. Nothing if the point breaks a bound. Long
/// terms are screened by vector code, and every member in any doubt, and a fixed sample of the others, is then checked
/// by scalar code.
std::optional<Survey> survey_of(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                                const PriceYardsticks& yardsticks, unsigned threads);

}  // namespace sep::solvers
