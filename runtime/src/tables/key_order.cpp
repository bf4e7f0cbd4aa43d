#include "tables/key_order.hpp"

#include <queue>

#include "support/tuple_index.hpp"

namespace sep::runtime {
namespace {

Indices groups_beside(std::span<const Keys> places, std::size_t place) {
  std::vector<Indices> others;
  for (const Keys& other : places) {
    if (&other != &places[place]) others.push_back(other.cells);
  }
  return others.size() == 1 ? others[0] : first_tuples(others);
}

/// For each row, the member in the row before it in its group; `no_index` if there is none, or it is the same.
Indices predecessors(const Indices& members, const Indices& groups) {
  Vec<Index> last;
  return list_of(members.size(), [&](std::size_t i) {
    if (groups[i] >= last.size()) last.resize(2 * std::size_t{groups[i]} + 1, no_index);
    const Index before = std::exchange(last[groups[i]], members[i]);
    return before == members[i] ? no_index : before;
  });
}

/// A topological order that otherwise keeps to the present one. It is incomplete if there is a circle.
Vec<Index> order_after(const Indices& before, const Indices& members, std::size_t size) {
  const Buckets rows_after(before, size);
  Vec<Index> waits(size, 0);
  for (std::size_t i = 0; i < members.size(); ++i) waits[members[i]] += before[i] != no_index ? 1U : 0U;
  std::priority_queue<Index, std::vector<Index>, std::greater<>> ready;
  for (Index member = 0; member < size; ++member) {
    if (waits[member] == 0) ready.push(member);
  }
  Vec<Index> order;
  while (!ready.empty()) {
    order.push_back(ready.top());
    ready.pop();
    for (const Index row : rows_after[order.back()]) {
      if (--waits[members[row]] == 0) ready.push(members[row]);
    }
  }
  return order;
}

}  // namespace

Keys ordered_by_groups(std::span<const Keys> places, std::size_t place) {
  const Keys& own = places[place];
  const Indices before = predecessors(own.cells, groups_beside(places, place));
  const auto runs_backwards = [&](std::size_t i) { return before[i] != no_index && before[i] > own.cells[i]; };
  if (where(before.size(), runs_backwards).empty()) return own;
  Vec<Index> order = order_after(before, own.cells, own.field->size());
  if (order.size() < own.field->size()) return own;
  Vec<Index> position(order.size());
  for (Index k = 0; k < order.size(); ++k) position[order[k]] = k;
  return {key_field(own.field, Indices(std::move(order))), Indices(std::move(position)).gather(own.cells), nullptr,
          true};
}

}  // namespace sep::runtime
