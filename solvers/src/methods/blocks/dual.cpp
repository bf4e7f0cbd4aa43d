#include "methods/blocks/dual.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t block_patience = 16;
constexpr int most_block_conjugate_steps = 200;
/// Under a ridge the Hessian holds only nearby, so a price is trusted to move this many ridges in a step.
constexpr double trusted_ridges = 8;
constexpr double block_overshoot = 0.6;
/// Rows that only pass blocks among themselves have a singular Hessian, so this much of the least slope is always
/// added.
constexpr double added_share = 0.2;
constexpr double least_elasticity = 1e-3;
/// A price of so many scales is more likely running off than right.
constexpr double suspect_scales = 300;

}  // namespace

BlockDual::BlockDual(Blocks& blocks, std::span<const double> warm_prices, const Control& control)
    : blocks_(blocks), control_(control), hessian_(blocks) {
  const std::size_t m = blocks.shared.size();
  state_ = {Doubles(m, 0.0), Doubles(m), Doubles(m)};
  for (std::size_t i = 0; i < m && !warm_prices.empty(); ++i)
    state_.prices[i] = blocks.shared[i].allowed(finite_or(warm_prices[blocks.rows.shared[i]], 0));
  for (std::size_t i = 0; i < m; ++i) {
    entry_sizes_.push_back(blocks.reaches[i] / blocks.layout.lengths[i]);
    reference_.push_back(blocks.reaches[i] / blocks.price_scales[i]);
  }
}

void BlockDual::restart(double scales) {
  for (std::size_t i = 0; i < state_.prices.size(); ++i)
    state_.prices[i] = blocks_.shared[i].allowed(0 - scales * blocks_.price_scales[i]);
  if (scales > 0) take_prices_of_loose_curves();
}

/// Such as the log of a row's total, which has an answer only to prices of one sign.
void BlockDual::take_prices_of_loose_curves() {
  const SharedColumns& columns = blocks_.layout.columns;
  Doubles sums(state_.prices.size(), 0.0);
  Doubles counts(sums.size(), 0.0);
  for (std::size_t e = blocks_.layout.start[blocks_.rows.own_rows.size()]; e < blocks_.x.size(); ++e) {
    if (!blocks_.costs.is_curved(e) || columns.count(e) != 1) continue;
    columns.visit(e, [&](Index i, double a) {
      sums[i] += blocks_.costs.slope[e] / a;
      ++counts[i];
    });
  }
  blocks_.ranks.sum(sums);
  blocks_.ranks.sum(counts);
  for (std::size_t i = 0; i < sums.size(); ++i)
    state_.prices[i] = blocks_.shared[i].allowed(finite_or(sums[i] / counts[i], state_.prices[i]));
}

bool BlockDual::has_answer(const PassSetting& setting) {
  for (std::size_t i = 0; i < state_.prices.size() && is_infeasible_; ++i) {
    if (std::abs(state_.prices[i]) > suspect_scales * blocks_.price_scales[i])
      is_refuted_ = std::exchange(is_infeasible_, {})();
  }
  return !is_refuted_ && blocks_.pass(setting, state_, control_.threads());
}

bool BlockDual::climb(const PassSetting& setting, double goal) {
  setting_ = setting;
  last_ = {state_.prices, state_.values, Doubles(reference_.size(), 0.0)};
  elasticities_.assign(reference_.size(), 2.0);
  if (!minimise()) return false;
  const AscentPlan plan{Method::blocks, block_patience, goal, goal > 0 ? entry_sizes_ : std::span<const double>(),
                        true,           block_overshoot};
  steps_ += ascend(blocks_.shared, *this, reference_, plan, control_);
  return true;
}

std::size_t BlockDual::torn_blocks() {
  std::size_t count = 0;
  blocks_.visit_awake(setting_.stride, [&](Index block, double) {
    count += hessian_.freedom_of(block, setting_.ridge).is_torn ? 1U : 0U;
  });
  return blocks_.ranks.count(count);
}

/// A row that few blocks are torn over has next to no Hessian, though it gives way a little further on. While it is
/// some entries' worth from its side, it is taken to be about as elastic as rows are, and then as its steps show.
double BlockDual::least_slope(std::size_t i) {
  const double excess = blocks_.shared[i].excess(state_.values[i], state_.prices[i]);
  // Against what the last step was to do, however far the line search let it go.
  const double foreseen = last_.slopes[i] * (state_.prices[i] - last_.prices[i]);
  const double ratio = (state_.values[i] - last_.values[i]) / foreseen;
  if (std::isfinite(ratio)) {
    const double factor = ratio > 1.5 ? std::min(ratio, 3.0) : std::abs(ratio) < 0.5 ? 0.5 : 1;
    elasticities_[i] = clip(elasticities_[i] * factor, least_elasticity, 1 / least_elasticity);
  }
  const double size = std::max(state_.sizes[i], std::abs(state_.values[i] - excess));
  const double entries = std::abs(excess) / (entry_sizes_[i] * static_cast<double>(setting_.stride));
  const double price = blocks_.price_scales[i] + std::abs(state_.prices[i]);
  const double radius = std::min(1.0, trusted_ridges * setting_.ridge) * price;
  return std::max(finite_or(std::min(entries, 1.0), 0) * elasticities_[i] * size / price, std::abs(excess) / radius);
}

Doubles BlockDual::assemble() {
  hessian_.assemble(setting_);
  if (!blocks_.is_wide()) dense_.below = hessian_.matrix().dense_below();
  Doubles diagonal = hessian_.matrix().diagonal();
  for (std::size_t i = 0; i < diagonal.size(); ++i) {
    const double least = least_slope(i);
    diagonal[i] = std::max(diagonal[i] + added_share * least, least);
  }
  last_ = {state_.prices, state_.values, diagonal};
  return diagonal;
}

bool BlockDual::solve(const Doubles& diagonal, double tolerance, Doubles& right_side) {
  if (!blocks_.is_wide()) return dense_.solve(diagonal, right_side);
  for (std::size_t i = 0; i < diagonal.size(); ++i) right_side[i] = std::isfinite(diagonal[i]) ? right_side[i] : 0;
  hessian_.matrix().iterate(diagonal, tolerance, most_block_conjugate_steps, right_side);
  return true;
}

void BlockDual::finish_in_x(const Doubles& step) {
  Doubles prices = std::exchange(state_.prices, step);
  blocks_.pass({setting_.ridge, setting_.anchor, setting_.stride, PassSetting::Task::step_in_x}, state_,
               control_.threads());
  state_.prices = std::move(prices);
}

}  // namespace sep::solvers
