#include "methods/blocks/core.hpp"

#include <numeric>

#include "linalg/factor.hpp"

namespace sep::solvers {

BlockCore::BlockCore(Blocks& blocks, const std::vector<bool>& is_open, const GramMatrix& hessian, PricedRows& state,
                     const Doubles& reach)
    : blocks_(blocks), state_(state), number_(blocks.instance.size, no_index) {
  take_variables(is_open);
  for (std::size_t block = 0; block < blocks.rows.own_rows.size(); ++block) {
    for (std::size_t r = 0; blocks.is_core(block) && r < 2 && blocks.rows.own_rows[block][r] != no_index; ++r)
      add_own_row(block, r);
  }
  Doubles used;
  std::vector<Entries> shared = shared_entries(used);
  blocks.ranks.sum(used);
  if (std::ranges::any_of(hessian.diagonal(), [](double entry) { return entry > 0; })) add_response(hessian, shared);
  if (blocks.ranks.is_first()) add_trades(reach, shared);
  for (std::size_t i = 0; i < shared.size(); ++i)
    add_row(blocks.shared[i], std::move(shared[i]), state.values[i] - used[i], state.sizes[i], state.prices[i]);
  core_.split = blocks.instance.split;
}

void BlockCore::take_variables(const std::vector<bool>& is_open) {
  const BlockLayout& layout = blocks_.layout;
  for (std::size_t block = 0; block < layout.blocks(); ++block) {
    for (Index e = layout.start[block]; blocks_.is_core(block) && e < layout.start[block + 1]; ++e) {
      if (!is_open[e]) continue;
      number_[e] = to_index(entries_.size());
      entries_.push_back(e);
    }
  }
  const Indices entries{Vec<Index>(entries_)};
  core_ = {entries.size(), layout.lower.gather(entries), layout.upper.gather(entries)};
  const BlockCosts& costs = blocks_.costs;
  const Indices plain = where(entries.size(), [&](std::size_t k) { return !costs.is_curved(entries[k]); });
  if (!plain.empty()) {
    const Column weights =
        tabulate(plain.size(), [&](std::size_t k) { return costs.curvature[entries[plain[k]]] / 2; });
    const Column slopes = tabulate(plain.size(), [&](std::size_t k) { return costs.slope[entries[plain[k]]]; });
    core_.costs.push_back({plain, quadratic_curves(weights, 0), slopes});
  }
  if (costs.curved.empty()) return;
  for (Term& term : renumbered(costs.curved, Indices(Vec<Index>(number_)))) core_.costs.push_back(std::move(term));
}

void BlockCore::add_own_row(std::size_t block, std::size_t r) {
  const Row& whole = blocks_.instance.rows[blocks_.rows.own_rows[block][r]];
  Entries entries;
  Sum rest;
  double size = whole.constants;
  for (std::size_t e = blocks_.layout.start[block]; e < blocks_.layout.start[block + 1]; ++e) {
    const double weight = blocks_.layout.weights[r][e];
    if (number_[e] == no_index) {
      rest += weight * blocks_.x[e];
      size += std::abs(weight * blocks_.x[e]);
    } else if (weight != 0) {
      entries.add(number_[e], weight);
    }
  }
  add_row(whole, std::move(entries), rest.value(), size, blocks_.own[block][r].price);
}

std::vector<BlockCore::Entries> BlockCore::shared_entries(Doubles& totals) const {
  std::vector<Sum> used(blocks_.shared.size());
  std::vector<Entries> rows(used.size());
  for (const Index e : entries_) {
    blocks_.layout.columns.visit(e, [&](Index i, double a) {
      rows[i].add(number_[e], a);
      used[i] += a * blocks_.x[e];
    });
  }
  for (const Sum& sum : used) totals.push_back(sum.value());
  return rows;
}

void BlockCore::add_response(const GramMatrix& hessian, std::vector<Entries>& rows) {
  Doubles diagonal = hessian.diagonal();
  for (double& entry : diagonal) entry = entry > 0 ? entry : 1;
  Vec<Index> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  const CsrMatrix below = hessian.dense_below();
  if (!blocks_.ranks.is_first()) return;
  const std::unique_ptr<Factor> factor = sparse_factor(below, 0, order, false);
  if (!factor->compute(diagonal, below.value, noise_floors(diagonal))) return;
  Doubles slopes;
  factor->visit_columns([&](Index column, double pivot, std::span<const Index> others, std::span<const double> values) {
    if (!(hessian.diagonal()[column] > 0)) return;
    double slope = 0;
    for (std::size_t k = 0; k <= others.size(); ++k) {
      const auto [i, share] = k < others.size() ? std::pair(others[k], values[k]) : std::pair(column, 1.0);
      rows[i].add(core_.size + slopes.size(), std::sqrt(pivot) * share);
      slope += state_.prices[i] * rows[i].coefficients.back();
    }
    slopes.push_back(slope);
  });
  add_variables(-infinity, quadratic_curves(0.5, 0), std::move(slopes));
}

void BlockCore::add_trades(const Doubles& reach, std::vector<Entries>& rows) {
  first_trade_ = core_.size;
  Doubles slopes;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const double way : {1.0, -1.0}) {
      rows[i].add(core_.size + slopes.size(), way);
      slopes.push_back(way * state_.prices[i] + reach[i]);
    }
  }
  if (!slopes.empty()) add_variables(0, quadratic_curves(0, 0), std::move(slopes));
}

void BlockCore::add_variables(double lower, CurvesPtr curves, Doubles slopes) {
  const std::size_t first = std::exchange(core_.size, core_.size + slopes.size());
  core_.lower = tabulate(core_.size, [&](std::size_t j) { return j < first ? core_.lower[j] : lower; });
  core_.upper = tabulate(core_.size, [&](std::size_t j) { return j < first ? core_.upper[j] : infinity; });
  core_.costs.push_back({Indices::run(first, core_.size - first), std::move(curves), Column(std::move(slopes))});
}

void BlockCore::add_row(const Row& whole, Entries entries, double rest, double size, double& price) {
  if (entries.variables.empty() && !whole.is_shared) return;
  core_.rows.push_back({Indices(std::move(entries.variables)),
                        Column(std::move(entries.coefficients)),
                        whole.lower - rest,
                        whole.upper - rest,
                        {},
                        size,
                        whole.is_shared});
  prices_.push_back(&price);
}

Point BlockCore::present() const {
  Point point{Doubles(core_.size, 0.0), {}};
  for (std::size_t k = 0; k < entries_.size(); ++k) point.x[k] = blocks_.x[entries_[k]];
  for (const double* price : prices_) point.prices.push_back(*price);
  return point;
}

Doubles BlockCore::trades(const Point& answer) const {
  Doubles amounts(blocks_.shared.size(), 0.0);
  for (std::size_t i = 0; i < amounts.size() && blocks_.ranks.is_first(); ++i)
    amounts[i] = answer.x[first_trade_ + 2 * i] + answer.x[first_trade_ + 2 * i + 1];
  blocks_.ranks.sum(amounts);
  return amounts;
}

void BlockCore::take(const Point& answer) const {
  for (std::size_t k = 0; k < entries_.size(); ++k) blocks_.move_entry(entries_[k], answer.x[k]);
  for (std::size_t i = 0; i < prices_.size(); ++i) *prices_[i] = answer.prices[i];
}

}  // namespace sep::solvers
