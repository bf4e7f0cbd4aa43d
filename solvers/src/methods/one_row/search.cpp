#include "methods/one_row/search.hpp"

#include <utility>

#include "base/bracket.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A variable with no more than this share of the widest room was moved only by the margin around a price of 0.
constexpr double negligible_room = 1e-30;

bool is_met(double excess, const RowSums& sums, double price) {
  if (!std::isfinite(sums.size)) return false;
  const double error = std::abs(excess);
  const bool within_price_grain = error <= data_noise * sums.size && error <= rounding * std::abs(price) * sums.rate;
  return error <= 2 * epsilon * sums.size || within_price_grain;
}

/// Shares among the elements whose room is infinite, which leaves no share for the others.
void share_endless(DualFunction& dual, const Doubles& below, const Doubles& above, const Row& row, const Root& root) {
  constexpr int most_newton_rounds = 100;
  const bool rises_for_ever = dual.ranks.any(std::ranges::any_of(above, [](double x) { return std::isinf(x); }));
  for (std::size_t k = 0; k < below.size(); ++k) {
    const bool endless = std::isinf(above[k] - below[k]);
    if (endless || root.price != 0)
      dual.x[k] = finite_or(rises_for_ever ? finite_or(below[k], above[k]) : finite_or(above[k], below[k]), 0);
  }
  Doubles slopes;
  double missing = infinity;
  for (int round = 0; round < most_newton_rounds; ++round) {
    const double previous = std::exchange(missing, -row.excess(dual.linearise(slopes), root.price));
    if (missing == 0 || !(std::abs(missing) < std::abs(previous))) return;
    const Doubles& way = missing > 0 ? above : below;
    double weight = 0;
    for (std::size_t k = 0; k < way.size(); ++k) weight += std::isinf(way[k]) ? std::abs(slopes[k]) : 0;
    weight = dual.ranks.total(weight);
    for (std::size_t k = 0; weight > 0 && k < way.size(); ++k) {
      if (std::isinf(way[k])) dual.x[k] += sign_of(way[k]) * std::abs(missing) / weight;
    }
  }
}

}  // namespace

Root find_price(DualFunction& dual, const Row& row, const Root& start, const Control& control) {
  Bracket bracket(std::isfinite(row.upper) ? -far_away : 0, std::isfinite(row.lower) ? far_away : 0);
  Root end;
  double price = row.allowed(clip(finite_or(start.price, 0), -far_away, far_away));
  while (end.steps++ < bracket_steps) {
    const RowSums sums = dual.probe(price);
    end.target = price == 0 ? clip(sums.total, row.lower, row.upper) : row.side(price);
    const double excess = sums.total - end.target;
    if (std::isnan(excess)) break;
    end.price = price;
    end.flat = sums.rate == 0;
    control.report(name_of(Method::one_row), end.steps, std::abs(excess) / sums.size);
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

void share_jump(DualFunction& dual, const Row& row, Root& root) {
  // Costs that tie in decimal may differ by a few ulps in binary, so look a little wider than the jump.
  const double margin = std::max(rounding * std::abs(root.price), 2 * tiny_price);
  if (std::abs(root.price) <= tiny_price) root.price = 0;
  const double low_total = dual.probe(row.allowed(root.price - margin)).total;
  const Doubles below = dual.x;
  const double high_total = dual.probe(row.allowed(root.price + margin)).total;
  const Doubles above = dual.x;
  dual.probe(root.price);

  std::size_t widest = 0;
  const auto room = [&](std::size_t k) { return above[k] == below[k] ? 0 : std::abs(above[k] - below[k]); };
  for (std::size_t k = 0; k < below.size(); ++k) widest = room(k) > room(widest) ? k : widest;
  const double most_room = dual.ranks.max(room(widest));
  const std::size_t teller = dual.ranks.first_where(room(widest) == most_room);
  const double tie = dual.ranks.total(dual.ranks.rank() == teller ? dual.tie_price(widest) : 0);
  if (std::abs(tie - root.price) <= margin) root.price = tie;
  root.flat = false;
  if (std::isinf(most_room)) return share_endless(dual, below, above, row, root);

  const double share = high_total > low_total ? clip((root.target - low_total) / (high_total - low_total), 0, 1) : 0;
  for (std::size_t k = 0; k < below.size(); ++k) {
    if (room(k) <= negligible_room * most_room) continue;
    const double move = above[k] - below[k];
    dual.x[k] = share < 0.5 ? below[k] + share * move : above[k] - (1 - share) * move;
  }
  // Wide bounds leave their own rounding in a value between them, so share out once more what is still missing.
  Doubles slopes;
  const double more = finite_or((root.target - dual.linearise(slopes)) / (high_total - low_total), 0);
  for (std::size_t k = 0; share > 0 && share < 1 && std::abs(more) < feasible_within && k < below.size(); ++k) {
    if (room(k) <= negligible_room * most_room) continue;
    const auto [least, most] = std::minmax(below[k], above[k]);
    dual.x[k] = clip(dual.x[k] + more * (above[k] - below[k]), least, most);
  }
}

}  // namespace sep::solvers
