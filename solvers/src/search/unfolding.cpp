#include "search/unfolding.hpp"

#include "search/functions.hpp"

namespace sep::solvers {
namespace {

/// None if the row is not of that kind.
std::vector<Row> linear_pieces(const Instance& instance, const Row& row) {
  std::vector<Arc> pieces;
  std::vector<std::pair<Index, double>> entries;
  Sum offset;
  for (const Term& term : row.terms) {
    for (Index k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      const bool is_piece = std::isfinite(term.from[k]) || std::isfinite(term.to[k]);
      if (!term.is_straight(k) || (is_piece && !pieces.empty() && pieces[0].term->variables[pieces[0].member] != j))
        return {};
      if (is_piece) pieces.push_back({&term, k});
      if (!is_piece) entries.emplace_back(j, term.slope[k]);
      if (!is_piece) offset += term.offset[k];
    }
  }
  if (pieces.empty()) return {};
  const Index kinked = pieces[0].term->variables[pieces[0].member];
  std::ranges::sort(pieces, {}, &Arc::from);
  for (std::size_t k = 1; k < pieces.size(); ++k) {
    if (bends_down_before(pieces, k) || !instance.breaks_of(kinked).empty()) return {};
  }
  entries.emplace_back(kinked, 0);
  std::ranges::sort(entries);
  Vec<Index> variables(entries.size());
  std::ranges::transform(entries, variables.begin(), &std::pair<Index, double>::first);
  std::vector<Row> rows;
  for (const auto& [term, member] : pieces) {
    const double slope = term->slope[member];
    const double constant = decimal_sum(offset.value(), term->offset[member]);
    rows.push_back({Indices(variables),
                    tabulate(entries.size(),
                             [&](std::size_t k) { return entries[k].first == kinked ? slope : entries[k].second; }),
                    -infinity,
                    decimal_sum(row.upper, -constant),
                    {},
                    row.constants + std::abs(constant)});
  }
  return rows;
}

}  // namespace

Unfolding::Unfolding(Instance instance) : instance_(std::move(instance)) {
  std::vector<bool> is_half(instance_.rows.size());
  for (const auto& [first, second] : instance_.halves) is_half[first] = is_half[second] = true;
  for (Index i = 0; i < is_half.size(); ++i) {
    if (is_half[i] || !std::isfinite(instance_.rows[i].upper)) continue;
    std::vector<Row> pieces = linear_pieces(instance_, instance_.rows[i]);
    if (pieces.empty()) continue;
    instance_.rows[i] = std::move(pieces[0]);
    instance_.rows.insert(instance_.rows.end(), pieces.begin() + 1, pieces.end());
    origins_.insert(origins_.end(), pieces.size() - 1, i);
  }
}

Answer Unfolding::undo(Answer answer) const {
  const std::size_t rows = instance_.rows.size() - origins_.size();
  const auto fold = [&](Doubles& values) {
    if (values.empty()) return;
    for (std::size_t k = 0; k < origins_.size(); ++k) values[origins_[k]] += values[rows + k];
    values.resize(rows);
  };
  fold(answer.prices);
  if (answer.status != Status::infeasible || origins_.empty()) return answer;
  fold(answer.proof);
  std::vector<Index>& conflict = answer.conflict.rows;
  for (Index& i : conflict) i = i < rows ? i : origins_[i - rows];
  std::ranges::sort(conflict);
  conflict.erase(std::ranges::unique(conflict).begin(), conflict.end());
  return answer;
}

}  // namespace sep::solvers
