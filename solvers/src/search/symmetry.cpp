#include <string_view>
#include <unordered_map>
#include <utility>

#include "search/search.hpp"

namespace sep::solvers {

Vec<Index> symmetry_chains(const Functions& functions) {
  const Instance& instance = functions.instance();
  Vec<Index> next(instance.size, no_index);
  const auto hash = [](const std::vector<double>& mark) {
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(mark.data()), mark.size() * sizeof(double)});
  };
  std::unordered_map<std::vector<double>, Index, decltype(hash)> last(instance.size, hash);
  for (Index j = 0; j < instance.size; ++j) {
    std::vector<double> mark{instance.lower[j], instance.upper[j], functions.is_integer(j) ? 1.0 : 0.0};
    const auto begin_list = [&](std::size_t size) { mark.push_back(static_cast<double>(size)); };
    begin_list(functions.column(j).size());
    for (const RowEntry& entry : functions.column(j))
      mark.insert(mark.end(), {static_cast<double>(entry.row), entry.coefficient});
    begin_list(functions.breaks(j).size());
    for (const Break& gap : functions.breaks(j)) mark.insert(mark.end(), {gap.below, gap.above});
    for (const Index slot : functions.slots_of(j)) {
      const Index row = functions.row(slot);
      const Terms& terms = row == no_index ? instance.costs : instance.rows[row].terms;
      const Arcs arcs = functions.arcs(slot);
      begin_list(arcs.size());
      for (const Arc& arc : arcs) {
        const Term& term = *arc.term;
        // A constant that is there on every arc tells no variable from another.
        const double step = term.offset[arc.member] - arcs[0].term->offset[arcs[0].member];
        mark.insert(mark.end(), {static_cast<double>(row), static_cast<double>(&term - terms.data()), arc.from(),
                                 arc.to(), term.slope[arc.member], step});
        term.curves->describe(arc.member, mark);
      }
    }
    for (double& number : mark) number += 0.0;  // -0 has other bytes
    const auto [entry, is_new] = last.try_emplace(std::move(mark), j);
    if (!is_new) next[std::exchange(entry->second, j)] = j;
  }
  return next;
}

}  // namespace sep::solvers
