#include "model/stray_keys.hpp"

#include "support/spelling.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// A join over a subset has many strays, and must not wait for this search.
constexpr std::size_t largest_searched_set = 100'000;
constexpr std::size_t most_comparisons = 1'000'000;

/// The first cell of each key that no index has; no more than `most`.
Vec<Index> stray_cells(const Keys& keys, const Indices& classes, std::size_t most) {
  const std::size_t indices = classes.size() - keys.cells.size();
  std::vector<bool> is_known(classes.size());
  const auto learn = [&](Index c) {
    if (c >= is_known.size()) is_known.resize(std::size_t{c} + 1);
    is_known[c] = true;
  };
  for (std::size_t i = 0; i < indices; ++i) {
    if (classes[i] != no_index) learn(classes[i]);
  }
  Vec<Index> cells;
  for (std::size_t k = 0; k < keys.cells.size() && cells.size() < most; ++k) {
    const Index c = classes[indices + k];
    if (c < is_known.size() && is_known[c]) continue;
    learn(c);
    cells.push_back(keys.cells[k]);
  }
  return cells;
}

struct Slip {
  Index cell, meant;
};

std::vector<Slip> slips_among(const Field& field, const Vec<Index>& cells, const Field& set) {
  std::vector<std::pair<Index, Spelling>> strays;
  for (const Index cell : cells) {
    // A filter may have left that index out.
    if (set.find((*field.texts())[cell]) == no_index) strays.emplace_back(cell, Spelling((*field.texts())[cell]));
  }
  std::vector<Slip> slips;
  for (Index i = 0; i < set.size() && !strays.empty(); ++i) {
    const Spelling meant((*set.texts())[i]);
    std::erase_if(strays, [&](const auto& stray) {
      if (stray.second.is_slip_for(meant)) slips.push_back({stray.first, i});
      return !slips.empty() && slips.back().cell == stray.first;
    });
  }
  return slips;
}

bool is_text(const Field& field) { return field.is_typed() && field.parts().empty(); }

}  // namespace

std::optional<Diagnostic> misspelt_key(const Keys& indices, const Keys& keys, const Indices& classes,
                                       const Place& place) {
  const Field& set = *indices.field;
  if (!indices.in_set || indices.field == keys.field || !is_text(set) || !is_text(*keys.field) || set.is_numeric() ||
      set.size() == 0 || set.size() > largest_searched_set)
    return std::nullopt;
  const std::vector<Slip> slips =
      slips_among(*keys.field, stray_cells(keys, classes, most_comparisons / set.size() + 1), set);
  if (slips.empty()) return std::nullopt;
  const auto [cell, meant] = std::ranges::min(slips, {}, &Slip::cell);
  const std::string others =
      slips.size() > 1 ? format(", as are those of {} like it", counted(slips.size() - 1, "more key")) : "";
  Diagnostic warning =
      keys.field->fault(cell,
                        format("the key `{}` matches no index here, so its rows are left out{}",
                               shortened(keys.field->label(cell)), others),
                        format("if it stands for `{}`, spell it so in the data; if not, filter its rows out first",
                               shortened(set.label(meant))),
                        place);
  warning.severity = Severity::warning;
  return warning;
}

}  // namespace sep::runtime
