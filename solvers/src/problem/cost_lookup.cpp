#include "problem/instance.hpp"

#include <numeric>
#include "solvers/tolerances.hpp"

namespace sep::solvers {

CostLookup::CostLookup(const Instance& instance) : start_(instance.size + 2, 0) {
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) ++start_[term.variables[k] + 2];
  }
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  arcs_.resize(start_.back());
  for (const Term& term : instance.costs) {
    for (Index k = 0; k < term.size(); ++k) arcs_[start_[term.variables[k] + 1]++] = {&term, k};
  }
  for (std::size_t j = 0; arcs_.size() > instance.size && j < instance.size; ++j) {
    std::ranges::sort(std::span(&arcs_[start_[j]], start_[j + 1] - start_[j]), {}, &Arc::from);
  }
}

bool CostLookup::bends_down_before(std::size_t j, std::size_t k) const {
  const double x = arcs(j)[k].from();
  const double below = arcs(j)[k - 1].at(x).slope;
  const double above = arcs(j)[k].at(x).slope;
  return below > above && !nearly_equal(below, above, same_slope_within);
}

bool CostLookup::is_convex(std::size_t j) const {
  for (std::size_t k = 0; k < arcs(j).size(); ++k) {
    if (arcs(j)[k].term->concave || (k > 0 && bends_down_before(j, k))) return false;
  }
  return true;
}

}  // namespace sep::solvers
