#include "one_row/search.hpp"

#include <utility>

#include "core/bracket.hpp"

namespace sep::solvers {
namespace {

/// Smaller prices count as 0. Their products with a coefficient still differ from 0.
constexpr double tiny_price = 1e-250;

bool is_met(double excess, const RowSums& sums, double price) {
  if (!std::isfinite(sums.size)) return false;
  const double error = std::abs(excess);
  const bool within_price_grain = error <= 1e-14 * sums.size && error <= rounding * std::abs(price) * sums.rate;
  return error <= 2 * epsilon * sums.size || within_price_grain;
}

/// Shares among the elements whose room is infinite, which leaves no share for the others.
void share_endless(Market& market, const Doubles& below, const Doubles& above, const Row& row,
                   const Clearing& clearing) {
  constexpr int most_newton_rounds = 100;
  const bool rises_for_ever = std::ranges::any_of(above, [](double x) { return std::isinf(x); });
  for (std::size_t k = 0; k < below.size(); ++k) {
    const bool endless = std::isinf(above[k] - below[k]);
    if (endless || clearing.price != 0)
      market.x[k] = finite_or(rises_for_ever ? finite_or(below[k], above[k]) : finite_or(above[k], below[k]), 0);
  }
  Doubles slopes;
  double missing = infinity;
  for (int round = 0; round < most_newton_rounds; ++round) {
    const double previous = std::exchange(missing, -row.excess(market.linearise(slopes), clearing.price));
    if (missing == 0 || !(std::abs(missing) < std::abs(previous))) return;
    const Doubles& way = missing > 0 ? above : below;
    double weight = 0;
    for (std::size_t k = 0; k < way.size(); ++k) weight += std::isinf(way[k]) ? std::abs(slopes[k]) : 0;
    for (std::size_t k = 0; weight > 0 && k < way.size(); ++k) {
      if (std::isinf(way[k])) market.x[k] += sign_of(way[k]) * std::abs(missing) / weight;
    }
  }
}

}  // namespace

Clearing find_price(Market& market, const Row& row, const Clearing& start, const Control& control) {
  Bracket bracket(std::isfinite(row.upper) ? -far_away : 0, std::isfinite(row.lower) ? far_away : 0);
  Clearing end;
  double price = row.allowed(clip(finite_or(start.price, 0), -far_away, far_away));
  while (end.steps++ < bracket_steps) {
    const RowSums sums = market.probe(price);
    end.target = price == 0 ? clip(sums.total, row.lower, row.upper) : row.side(price);
    const double excess = sums.total - end.target;
    if (std::isnan(excess)) break;
    end.price = price;
    end.flat = sums.rate == 0;
    control.report(one_row_method, end.steps, std::abs(excess) / sums.size);
    if (is_met(excess, sums, price) || control.should_stop()) return end;

    bracket.record(price, excess > 0);
    if (bracket.lower() >= bracket.upper()) return end;  // out of reach, though perhaps only by rounding
    if (bracket.closed() || bracket.upper() - bracket.lower() <= tiny_price) {
      end.other = excess > 0 ? bracket.lower() : bracket.upper();
      return end;
    }
    const bool use_hint = end.steps == 1 && start.other > bracket.lower() && start.other < bracket.upper();
    const double next = use_hint ? start.other : bracket.next(price, price - excess / sums.rate);
    // The target changes at 0 unless the row is an equality, so stop there on the way.
    price =
        !row.equality() && sign_of(next) * sign_of(price) < 0 && bracket.lower() < 0 && bracket.upper() > 0 ? 0 : next;
  }
  end.price = not_a_number;
  return end;
}

void share_jump(Market& market, const Row& row, Clearing& clearing) {
  // Costs that tie in decimal may differ by a few ulps in binary, so look a little wider than the jump.
  const double margin = std::max(rounding * std::abs(clearing.price), 2 * tiny_price);
  if (std::abs(clearing.price) <= tiny_price) clearing.price = 0;
  const double low_total = market.probe(row.allowed(clearing.price - margin)).total;
  const Doubles below = market.x;
  const double high_total = market.probe(row.allowed(clearing.price + margin)).total;
  const Doubles above = market.x;
  market.probe(clearing.price);

  std::size_t widest = 0;
  const auto room = [&](std::size_t k) { return above[k] == below[k] ? 0 : std::abs(above[k] - below[k]); };
  for (std::size_t k = 0; k < below.size(); ++k) widest = room(k) > room(widest) ? k : widest;
  const double tie = market.tie_price(widest);
  if (std::abs(tie - clearing.price) <= margin) clearing.price = tie;
  clearing.flat = false;
  if (std::isinf(room(widest))) return share_endless(market, below, above, row, clearing);

  const double share =
      high_total > low_total ? clip((clearing.target - low_total) / (high_total - low_total), 0, 1) : 0;
  for (std::size_t k = 0; k < below.size(); ++k) {
    if (room(k) <= 1e-30 * room(widest)) continue;  // moved only by the margin around a price of 0
    const double move = above[k] - below[k];
    market.x[k] = share < 0.5 ? below[k] + share * move : above[k] - (1 - share) * move;
  }
  // Wide bounds leave their own rounding in a value between them, so share out once more what is still missing.
  Doubles slopes;
  const double more = finite_or((clearing.target - market.linearise(slopes)) / (high_total - low_total), 0);
  for (std::size_t k = 0; share > 0 && share < 1 && std::abs(more) < 1e-12 && k < below.size(); ++k) {
    if (room(k) <= 1e-30 * room(widest)) continue;
    const auto [least, most] = std::minmax(below[k], above[k]);
    market.x[k] = clip(market.x[k] + more * (above[k] - below[k]), least, most);
  }
}

}  // namespace sep::solvers
