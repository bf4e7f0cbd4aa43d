#include "methods/blocks/rest.hpp"

namespace sep::solvers {
namespace {

/// Of a range, this share is used, less this share of the price. The rest is for rounding.
constexpr double safe_share = 0.99;
constexpr double single_rounding = 3e-7;
constexpr double largest_single = 1e30;
/// Two free entries whose weights are more nearly parallel than this do not fix two prices.
constexpr double least_basis_sine = 1e-6;

std::optional<BlockBasis> basis_of(const SolvedBlock& block) {
  const auto [count, place] = block.free;
  const std::array is_held{block.rows[0].is_priced(), block.rows[1].is_priced()};
  if (count != 0 && count != (is_held[0] ? 1U : 0U) + (is_held[1] ? 1U : 0U)) return std::nullopt;
  BlockBasis basis{block.free};
  if (count == 0) return basis;
  const auto weights_of = [&](std::size_t k) {
    return std::pair(block.lines.at(&LineGroup::a, k), block.lines.at(&LineGroup::w, k));
  };
  const auto [a, w] = weights_of(place[0]);
  if (count == 1) {
    basis.follows[0] = is_held[0] ? std::array{1 / a, 0.0} : std::array{0.0, 1 / w};
    return std::isfinite(basis.follows[0][0] + basis.follows[0][1]) ? std::optional(basis) : std::nullopt;
  }
  const auto [other_a, other_w] = weights_of(place[1]);
  const double determinant = a * other_w - w * other_a;
  if (!(std::abs(determinant) > least_basis_sine * (std::abs(a * other_w) + std::abs(w * other_a))))
    return std::nullopt;
  basis.follows = {{{other_w / determinant, -other_a / determinant}, {-w / determinant, a / determinant}}};
  return basis;
}

/// The price of an inequality must keep its sign.
BlockStrain strain_of_signs(const OwnRows& rows, const BlockBasis& basis) {
  BlockStrain found;
  for (std::size_t r = 0; r < rows.size() && basis.free.count > 0; ++r) {
    if (rows[r].price == 0 || rows[r].lower == rows[r].upper) continue;
    const auto reach = [&](std::array<double, 2> change) {
      return std::abs(basis.follows[0][r]) * change[0] + std::abs(basis.follows[1][r]) * change[1];
    };
    const double room = std::abs(rows[r].price) - reach(basis.drift);
    found = {std::max(found.strain, 2 * reach(basis.share) / room), std::min(found.least_room, room)};
  }
  return found;
}

}  // namespace

PriceRanges::PriceRanges(const BlockLayout& layout, const BlockCosts& costs)
    : layout_(layout),
      costs_(costs),
      low_(layout.columns.index.size(), -std::numeric_limits<float>::infinity()),
      high_(low_.size(), std::numeric_limits<float>::infinity()) {
  starts_.reserve(layout.start.size());
  for (const Index e : layout.start) starts_.push_back(layout.columns.start[e]);
}

void PriceRanges::follow(const Doubles& prices, const Doubles& scales) {
  scales_ = scales;
  prices_.resize(prices.size());
  for (std::size_t i = 0; i < prices.size(); ++i) {
    const double price = prices[i] / scales[i];
    prices_[i] = std::abs(price) < largest_single ? static_cast<float>(price) : std::numeric_limits<float>::quiet_NaN();
  }
}

bool PriceRanges::has_soft_curve(const SolvedBlock& block) const {
  for (std::size_t e = block.lines.first; e < block.lines.first + block.lines.count && !costs_.curved.empty(); ++e) {
    if (!costs_.is_curved(e)) continue;
    if ((block.columns.h[e] == 0 && layout_.lower[e] != layout_.upper[e]) || costs_.firmness(e, block.ridge) < 1)
      return true;
  }
  return false;
}

void PriceRanges::measure(const SolvedBlock& block, BlockBasis& basis) const {
  for (std::size_t f = 0; f < basis.free.count; ++f) {
    const std::size_t k = basis.free.place[f];
    const std::size_t e = block.lines.first + k;
    const double move = std::abs(block.columns.x[e] - block.lines.at(&LineGroup::anchor, k));
    basis.drift[f] = costs_.is_curved(e) ? 0 : (1 / block.lines.at(&LineGroup::gain, k) - costs_.curvature[e]) * move;
    basis.share[f] = layout_.columns.count(e) > 0 ? 1 / costs_.range[e] : 0;
  }
}

bool PriceRanges::find(const SolvedBlock& block, const BlockKernels& kernels) {
  std::optional<BlockBasis> basis = basis_of(block);
  if (!basis || has_soft_curve(block)) return false;
  measure(block, *basis);
  const auto [strain, least_room] =
      kernels.find_rooms(block.columns, block.lines, {block.rows[0].price, block.rows[1].price}, *basis,
                         strain_of_signs(block.rows, *basis));
  if (!(least_room > 0)) return false;
  for (std::size_t f = 0; f < basis->free.count && strain > 0; ++f)
    block.lines.at(&LineGroup::room, basis->free.place[f]) = basis->share[f] / strain;
  store(block.lines);
  return true;
}

void PriceRanges::store(const BlockLines& lines) {
  const SharedColumns& columns = layout_.columns;
  for (std::size_t k = 0; k < lines.count; ++k) {
    const auto [begin, end] = std::pair(columns.start[lines.first + k], columns.start[lines.first + k + 1]);
    const double room = safe_share * lines.at(&LineGroup::room, k);
    const auto sharers = static_cast<double>(static_cast<Index>(end - begin));
    for (std::size_t c = begin; c < end; ++c) {
      const double price = prices_[columns.index[c]];
      const double wide =
          std::min(room / (sharers * std::abs(columns.value[c]) * scales_[columns.index[c]]), largest_single);
      const double radius = wide - single_rounding * std::abs(price);
      std::tie(low_[c], high_[c]) = std::pair(static_cast<float>(price - radius), static_cast<float>(price + radius));
    }
  }
}

void PriceRanges::mark_left(Index first, Index end, std::vector<std::size_t>& scratch, std::uint8_t* marks) const {
  scratch.resize(std::max<std::size_t>(scratch.size(), starts_[end] - starts_[first]));
  const std::size_t count = list_outside(starts_[first], starts_[end], layout_.columns.index.data(), prices_.data(),
                                         low_.data(), high_.data(), scratch.data());
  Index block = first;
  for (const std::size_t coefficient : std::span(scratch).first(count)) {
    while (starts_[block + 1] <= coefficient) ++block;
    marks[block - first] = 1;
  }
}

}  // namespace sep::solvers
