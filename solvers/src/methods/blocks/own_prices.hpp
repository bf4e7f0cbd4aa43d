#pragma once

// How one block finds the prices of its own rows. The first row's is found anew for each trial of the second's.

#include "solvers/instance.hpp"

namespace sep::solvers {

/// A row of a block. One that the block lacks has no sides.
struct OwnRow {
  double lower = -infinity;
  double upper = infinity;
  double price = 0;
  double price_scale = 1;

  [[nodiscard]] double excess(double value) const {
    const std::array sides{lower, upper};  // picked without a branch
    return value - clip(value, sides[price < 0 ? 1 : 0], sides[price > 0 ? 0 : 1]);
  }
  [[nodiscard]] bool is_priced() const { return price != 0 || lower == upper; }
  /// The price of an inequality stops at 0 rather than change sign.
  void move_to(double next) {
    const bool is_barred = lower != upper && (next * price < 0 || std::isinf(next > 0 ? lower : upper));
    price = is_barred ? 0 : next;
  }
};
using OwnRows = std::array<OwnRow, 2>;

/// Over a block's entries, which have the weights a and w in its rows, and move by h for each unit of price.
struct BlockSums {
  static constexpr double cancelled = 1e-13;

  std::array<double, 2> value{}, size{};
  double haa = 0, haw = 0, hww = 0;

  /// How fast the second row moves with its price, while the first is held if `first_is_held`.
  [[nodiscard]] double second_slope(bool first_is_held) const {
    const double slope = first_is_held ? hww - haw * haw / haa : hww;
    return slope > cancelled * hww ? slope : 0;
  }
};

using PriceChanges = std::array<double, 2>;

/// Newton's method within a bracket, for a row whose value rises with its price, in steps and flats.
class PriceSearch {
 public:
  /// Moves the price, unless it is right but for one small linear step. `stride` is the first move out of a flat.
  /// `room(way)` tells how far the price can go that way before the slope grows.
  template <class Room>
  bool is_settled(OwnRow& row, double value, double size, double slope, double stride, Room room) {
    const double excess = row.excess(value);
    const double reach = slope * (std::abs(row.price) + row.price_scale);
    const double noise =
        std::max(std::min(linear_within * size, linear_price_step * reach) + rounding * reach, flat_within * size);
    if (std::abs(excess) <= noise) return true;
    (excess > 0 ? above_ : below_) = row.price;
    if (goes_to_breakpoint(row, excess, slope, room)) return false;
    const bool is_slow = std::abs(excess) > 0.3 * std::abs(last_excess_) && !std::exchange(has_halved_, false);
    last_excess_ = excess;
    const double next =
        std::isfinite(above_ - below_)
            ? within_bracket(row.price - excess / slope, is_slow)
            : row.price - std::copysign(outward(row, std::abs(excess) / slope, stride, is_slow), excess);
    if (!(next > below_ && next < above_)) return true;
    row.move_to(next);
    return false;
  }

 private:
  /// Shares of a row's terms: what a linear step takes out to rounding level, and what is only rounding.
  static constexpr double linear_within = 1e-8;
  static constexpr double flat_within = 1e-14;
  /// The share of a price by which such a step may move it.
  static constexpr double linear_price_step = 1e-7;

  /// A small block has few breakpoints to visit, while a long one is quicker searched by halving.
  static constexpr int most_breakpoints = 8;
  static constexpr double past_breakpoint = 1e-13;

  /// Newton's step would jump over the steep stretch where an entry comes in, and the answer is often on it.
  template <class Room>
  bool goes_to_breakpoint(OwnRow& row, double excess, double slope, Room room) {
    if (++breakpoints_ > most_breakpoints) return false;
    const double length = room(-sign_of(excess)) + past_breakpoint * (std::abs(row.price) + row.price_scale);
    const double next = row.price - std::copysign(length, excess);
    if (!(length * slope < std::abs(excess) && next > below_ && next < above_)) return false;
    row.move_to(next);
    return true;
  }

  double within_bracket(double newton, bool is_slow) {
    has_halved_ = is_slow || !(newton > below_ && newton < above_);
    return has_halved_ ? below_ + (above_ - below_) / 2 : newton;
  }
  double outward(const OwnRow& row, double newton, double stride, bool is_slow) {
    if (!std::isfinite(newton)) return std::exchange(growth_, 6 * growth_) * stride;
    haste_ = is_slow && ++slow_steps_ > 2 ? 2 * haste_ : 1;
    return std::min(haste_ * newton, 2 * (row.price_scale + std::abs(row.price)));
  }

  double below_ = -infinity;
  double above_ = infinity;
  double last_excess_ = infinity;
  double growth_ = 1;
  double haste_ = 1;
  int slow_steps_ = 0;
  int breakpoints_ = 0;
  bool has_halved_ = false;
};

class BlockSearch {
 public:
  /// Moves the prices, unless they are right. `stride` is as a share of a price's scale. `room(rates)` tells how far
  /// they can go at those rates before an entry leaves its bound.
  template <std::size_t kRows, class Room>
  bool is_settled(OwnRows& rows, const BlockSums& sums, double stride, Room room) {
    const auto first_room = [&](double way) { return sums.haa > 0 ? infinity : room(PriceChanges{way, 0}); };
    if (!first_.is_settled(rows[0], sums.value[0], sums.size[0], sums.haa, stride * rows[0].price_scale, first_room))
      return false;
    if constexpr (kRows == 1) return true;
    const bool first_is_held = sums.haa > 0 && rows[0].is_priced();
    const double pull = first_is_held ? sums.haw / sums.haa : 0;
    const double before = rows[1].price;
    const double value = sums.value[1] - pull * rows[0].excess(sums.value[0]);
    const auto second_room = [&](double way) {
      const bool lets_go = rows[0].lower != rows[0].upper && way * pull * rows[0].price > 0;
      return std::min(room(PriceChanges{-way * pull, way}), lets_go ? std::abs(rows[0].price / pull) : infinity);
    };
    if (second_.is_settled(rows[1], value, sums.size[1], sums.second_slope(first_is_held), stride * rows[1].price_scale,
                           second_room))
      return true;
    rows[0].move_to(rows[0].price - pull * (rows[1].price - before));
    first_ = {};
    return false;
  }

 private:
  PriceSearch first_, second_;
};

}  // namespace sep::solvers
