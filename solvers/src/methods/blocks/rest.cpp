#include "methods/blocks/rest.hpp"

namespace sep::solvers {
namespace {

/// Of a range, this share is used. The rest is for rounding.
constexpr double safe_share = 0.99;
/// Two free entries whose weights are more nearly parallel than this do not fix two prices.
constexpr double least_basis_sine = 1e-6;

/// The free entries, which are as many as the binding rows, and how the own prices follow what those are paid.
struct BlockBasis {
  std::size_t size = 0;
  std::array<std::size_t, 2> entry{};
  std::array<std::array<double, 2>, 2> follows{};  ///< for each free entry, then each row

  /// How much of a change in the pay of free entry `f` reaches an entry through the own prices.
  [[nodiscard]] double reach(std::size_t f, const TileEntry& line) const {
    return std::abs(follows[f][0] * line.a + follows[f][1] * line.w);
  }
};

std::optional<BlockBasis> basis_of(const SolvedBlock& block) {
  std::array<std::size_t, 4> free{};
  std::size_t count = 0;
  for (std::size_t e = 0; e < block.lines.size(); ++e) {
    free[std::min<std::size_t>(count, 3)] = e;
    count += block.inverse_hessian[e] != 0 ? 1U : 0U;
  }
  BlockBasis basis{count, {free[0], free[1]}};
  if (count == 0) return basis;
  const std::array is_held{block.rows[0].is_priced(), block.rows[1].is_priced()};
  if (count != (is_held[0] ? 1U : 0U) + (is_held[1] ? 1U : 0U)) return std::nullopt;
  const TileEntry& one = block.lines[free[0]];
  if (count == 1) {
    basis.follows[0] = is_held[0] ? std::array{1 / one.a, 0.0} : std::array{0.0, 1 / one.w};
    return std::isfinite(basis.follows[0][0] + basis.follows[0][1]) ? std::optional(basis) : std::nullopt;
  }
  const TileEntry& two = block.lines[free[1]];
  const double determinant = one.a * two.w - one.w * two.a;
  if (!(std::abs(determinant) > least_basis_sine * (std::abs(one.a * two.w) + std::abs(one.w * two.a))))
    return std::nullopt;
  basis.follows = {{{two.w / determinant, -two.a / determinant}, {-one.w / determinant, one.a / determinant}}};
  return basis;
}

}  // namespace

bool PriceRanges::find(const SolvedBlock& block, const double* prices) {
  const std::optional<BlockBasis> basis = basis_of(block);
  if (!basis) return false;
  const CsrMatrix& columns = layout_.columns;
  const std::size_t first = block.first_entry;
  // The part of an entry's slope that goes as the ridge does.
  const auto ridge_part = [&](std::size_t e, double stiffness) {
    return (stiffness - costs_.curvature[first + e]) * std::abs(block.x[e] - block.lines[e].anchor);
  };
  std::array<double, 2> drift{};
  std::array<double, 2> share{};
  for (std::size_t f = 0; f < basis->size; ++f) {
    const std::size_t e = basis->entry[f];
    drift[f] = costs_.is_curved(first + e) ? 0 : ridge_part(e, 1 / block.lines[e].gain);
    share[f] = columns.start[first + e] < columns.start[first + e + 1] ? 1 / costs_.range[first + e] : 0;
  }
  // A free entry may move by `share`/`strain`, which takes at most half of any reduced cost or own price.
  double strain = 0;
  double least_room = infinity;
  const auto room_for = [&](const TileEntry& line, double gap) {
    const double room = gap - basis->reach(0, line) * drift[0] - basis->reach(1, line) * drift[1];
    strain = std::max(strain, 2 * (basis->reach(0, line) * share[0] + basis->reach(1, line) * share[1]) / room);
    least_room = std::min(least_room, room);
    return room;
  };
  for (std::size_t r = 0; r < 2 && basis->size > 0; ++r) {
    const OwnRow& row = block.rows[r];
    if (row.price != 0 && row.lower != row.upper)
      room_for({.a = r == 0 ? 1.0 : 0.0, .w = r == 0 ? 0.0 : 1.0}, std::abs(row.price));
  }
  thread_local std::vector<double> rooms;
  rooms.resize(block.lines.size());
  for (std::size_t e = 0; e < rooms.size(); ++e) {
    const TileEntry& line = block.lines[e];
    const bool is_bound = block.inverse_hessian[e] == 0 && line.lower != line.upper;
    if (costs_.is_curved(first + e) && (is_bound || costs_.firmness(first + e, block.ridge) < 1)) return false;
    const double stiffness = 1 / line.gain;
    const double pay = line.net + line.a * block.rows[0].price + line.w * block.rows[1].price;
    const double gap = std::abs(pay - stiffness * (block.x[e] - line.anchor)) - ridge_part(e, stiffness);
    rooms[e] = room_for(line, is_bound ? gap : infinity);
  }
  if (!(least_room > 0)) return false;
  const double scale = strain > 0 ? 1 / strain : 0;
  for (std::size_t e = 0; e < rooms.size(); ++e)
    rooms[e] -= scale * (basis->reach(0, block.lines[e]) * share[0] + basis->reach(1, block.lines[e]) * share[1]);
  for (std::size_t f = 0; f < basis->size && strain > 0; ++f) rooms[basis->entry[f]] = scale * share[f];
  for (std::size_t e = 0; e < rooms.size(); ++e) {
    const auto [begin, end] = std::pair(columns.start[first + e], columns.start[first + e + 1]);
    for (std::size_t k = begin; k < end; ++k) {
      const double price = prices[columns.index[k]];
      const double radius = safe_share * rooms[e] / (static_cast<double>(end - begin) * std::abs(columns.value[k]));
      constexpr double largest = std::numeric_limits<float>::max();
      const auto centre = static_cast<float>(clip(price, -largest, largest));
      ranges_[k] = {centre, static_cast<float>(clip(radius - std::abs(price - centre), -largest, largest))};
    }
  }
  return true;
}

}  // namespace sep::solvers
