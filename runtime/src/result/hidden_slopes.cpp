#include "result/hidden_slopes.hpp"

namespace sep::runtime {
namespace {

double coefficient_of(const solvers::Row& row, Index variable) {
  for (std::size_t k = row.variables.size(); k-- > 0;) {
    if (row.variables[k] == variable) return row.coefficients[k];
  }
  return 0;
}

}  // namespace

HiddenSlopes::HiddenSlopes(const Model& model, const solvers::Instance& instance, const solvers::Point& point,
                           const solvers::Margins& margins) {
  for (const auto& relation : model.relations) {
    if (relation->defined != no_index) add_ties(*relation, instance, point);
  }
  for (std::size_t k = 1; k <= model.variables->definition_count(); ++k) {
    const solvers::Row& row = model.rows[model.rows.size() - k];
    ties_.push_back({row.variables[row.variables.size() - 1], 1, &row});
  }
  if (!ties_.empty()) through_.assign(instance.size, 0.0);
  for (const auto& [j, share, tied] : ties_) {
    const solvers::Row& row = *tied;
    // On a kink, the slope that counts is the one that meets the prices.
    const double slope = through_[j] + clip(finite_or(margins.aty[j], margins.above[j]),
                                            std::fmin(margins.below[j], margins.above[j]), margins.above[j]);
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      if (row.variables[k] != j) through_[row.variables[k]] += solvers::times(slope, share * row.coefficients[k]);
    }
  }
}

void HiddenSlopes::add_ties(const Relation& relation, const solvers::Instance& instance, const solvers::Point& point) {
  const Indices rows = Indices::run(relation.first_row, relation.rows);
  double total = 0;
  std::pair tightest(-infinity, relation.first_row);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    total += point.prices[rows[k]];
    tightest = std::max(tightest,
                        {solvers::value_of(instance.rows[rows[k]], point.x) - instance.rows[rows[k]].upper, rows[k]});
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const double share = total < 0 ? point.prices[rows[k]] / total : rows[k] == tightest.second ? 1 : 0;
    if (share == 0) continue;
    solvers::Row tangent = solvers::tangent_of(instance.rows[rows[k]], point.x);
    if (const double own = coefficient_of(tangent, relation.defined); own != 0)
      ties_.push_back({relation.defined, -share / own, &tangents_.emplace_back(std::move(tangent))});
  }
}

Doubles HiddenSlopes::moves_with(Index j, std::size_t size) const {
  Doubles moves(size, 0.0);
  moves[j] = 1;
  for (auto tie = ties_.rbegin(); tie != ties_.rend(); ++tie) {
    for (std::size_t k = 0; k < tie->row->variables.size(); ++k) {
      const Index other = tie->row->variables[k];
      if (other != tie->variable)
        moves[tie->variable] += solvers::times(moves[other], tie->share * tie->row->coefficients[k]);
    }
  }
  return moves;
}

}  // namespace sep::runtime
