#include "problem/instance.hpp"

#include <numeric>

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

}  // namespace sep::solvers
