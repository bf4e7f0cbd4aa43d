#include <map>
#include <utility>

#include "search/search.hpp"

namespace sep::solvers {

Vec<Index> symmetry_chains(const Instance& instance, const CostLookup& costs, const std::vector<bool>& is_integer) {
  Vec<Index> next(instance.size, no_index);
  if (instance.has_curved_rows()) return next;
  std::vector<std::vector<double>> marks(instance.size);
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Row& row = instance.rows[i];
    for (std::size_t k = 0; k < row.variables.size(); ++k)
      marks[row.variables[k]].insert(marks[row.variables[k]].end(), {static_cast<double>(i), row.coefficients[k]});
  }
  std::map<std::vector<double>, Index> last;
  for (Index j = 0; j < instance.size; ++j) {
    std::vector<double>& mark = marks[j];
    mark.insert(mark.end(), {-1, instance.lower[j], instance.upper[j], is_integer[j] ? 1.0 : 0.0});
    for (const Arc& arc : costs.arcs(j)) {
      const Term& term = *arc.term;
      mark.insert(mark.end(),
                  {static_cast<double>(&term - instance.costs.data()), arc.from(), arc.to(), term.slope[arc.member]});
      term.curves->describe(arc.member, mark);
    }
    const auto [entry, is_new] = last.try_emplace(std::move(mark), j);
    if (!is_new) next[std::exchange(entry->second, j)] = j;
  }
  return next;
}

}  // namespace sep::solvers
