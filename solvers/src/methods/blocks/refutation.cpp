#include "methods/blocks/blocks.hpp"
#include "methods/blocks/dual.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr int most_refuting_climbs = 4;
constexpr PassSetting refuting_climb{0.25};
/// Each such pass takes the entries nearer to the bounds that the weights press them to.
constexpr PassSetting answering_pass{1e-7, PassSetting::Anchor::last_point};
constexpr int answering_passes = 3;
/// Weights below these shares of the largest are left out in turn, as a conflict of few rows says more.
constexpr std::array kept_shares{1.0, 0.3, 1e-3, 1e-9};

/// The prices as weights of at most one scale each.
Doubles weights_from(const Blocks& blocks, Doubles prices, double kept_share) {
  double largest = 0;
  for (std::size_t i = 0; i < prices.size(); ++i)
    largest = std::max(largest, std::abs(prices[i]) / blocks.price_scales[i]);
  for (std::size_t i = 0; i < prices.size(); ++i)
    prices[i] =
        std::abs(prices[i]) / blocks.price_scales[i] >= kept_share * largest ? finite_or(prices[i] / largest, 0) : 0;
  return prices;
}

Point answer_to(Blocks& blocks, Doubles weights, unsigned threads) {
  PricedRows state{weights, weights, std::move(weights)};
  blocks.start_afresh();
  for (int pass = 0; pass < answering_passes; ++pass) {
    if (!blocks.pass(answering_pass, state, threads)) return {};
  }
  return blocks.point(state, threads);
}

bool offer_weights(Blocks& blocks, const Doubles& prices, unsigned threads, const Accept& accept) {
  Doubles tried;
  return std::ranges::any_of(kept_shares, [&](double share) {
    const Doubles weights = weights_from(blocks, prices, share);
    if (std::exchange(tried, weights) == weights) return false;
    Point answer = answer_to(blocks, weights, threads);
    return !answer.x.empty() && accept(std::move(answer));
  });
}

}  // namespace

bool refute_blocks(const Instance& instance, const BlockRows& rows, std::span<const double> run_off,
                   const Control& control, const Accept& accept) {
  Blocks blocks(instance, rows);
  if (!run_off.empty() &&
      offer_weights(blocks, BlockDual(blocks, run_off, control).state().prices, control.threads(), accept))
    return true;
  BlockDual dual(blocks, {}, control);
  for (int climb = 0; climb < most_refuting_climbs && !control.should_stop(); ++climb) {
    blocks.start_afresh();
    if (!dual.climb(refuting_climb, feasible_within) || dual.error() <= certified_within) return false;
    if (offer_weights(blocks, dual.state().prices, control.threads(), accept)) return true;
  }
  return false;
}

}  // namespace sep::solvers
