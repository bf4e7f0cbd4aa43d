#include "model/cell_index.hpp"

#include <map>

namespace sep::runtime {
namespace {

Indices all_cells(std::span<const Part> parts, Vec<Index>& first_entry) {
  Vec<Index> cells;
  for (const Part& part : parts) {
    first_entry.push_back(to_index(cells.size()));
    for (std::size_t k = 0; k < part.size(); ++k) cells.push_back(part.cell[k]);
  }
  return Indices(std::move(cells));
}

}  // namespace

CellIndex::CellIndex(std::span<const Part> parts, std::size_t cells)
    : parts_(parts), entries_(all_cells(parts, first_entry_), cells) {}

std::vector<Part> CellIndex::pick(std::span<const Index> cells) const {
  std::map<std::size_t, std::pair<Vec<Index>, Vec<Index>>> chosen;
  for (Index c = 0; c < cells.size(); ++c) {
    for (const Index entry : entries_[cells[c]]) {
      const auto p = static_cast<std::size_t>(std::ranges::upper_bound(first_entry_, entry) - first_entry_.begin()) - 1;
      auto& [entries, new_cells] = chosen[p];
      entries.push_back(entry - first_entry_[p]);
      new_cells.push_back(c);
    }
  }
  std::vector<Part> picked;
  picked.reserve(chosen.size());
  for (auto& [p, lists] : chosen)
    picked.emplace_back(parts_[p].gather(Indices(std::move(lists.first)))).cell = Indices(std::move(lists.second));
  return picked;
}

}  // namespace sep::runtime
