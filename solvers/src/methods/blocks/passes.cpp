#include "methods/blocks/passes.hpp"

#include "methods/blocks/tiles.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t entries_a_tile = 512;
/// Threads share out groups of tiles, whose sums are added in order.
constexpr std::size_t tiles_a_group = 64;
constexpr std::size_t most_groups = 64;
/// Less than this share of its scale is only what the slightest ridge left of a 0.
constexpr double least_own_price = 1e-18;
/// A sum that was once this many times its size has lost digits.
constexpr double largest_shrinkage = 1e10;

OwnRows own_rows_of(const Blocks& blocks, std::size_t block) {
  OwnRows own;
  for (std::size_t r = 0; block < blocks.rows.own_rows.size() && r < own.size(); ++r) {
    const Index i = blocks.rows.own_rows[block][r];
    double reach = 0;
    for (std::size_t e = blocks.layout.start[block]; i != no_index && e < blocks.layout.start[block + 1]; ++e)
      reach = std::max(reach, std::abs(blocks.layout.weights[r][e]) * blocks.costs.range[e]);
    if (i != no_index)
      own[r] = {blocks.instance.rows[i].lower, blocks.instance.rows[i].upper, 0,
                finite_or(blocks.costs.scale / reach, 1)};
  }
  return own;
}

}  // namespace

Blocks::Blocks(const Instance& whole, const BlockRows& found)
    : instance(whole),
      rows(found),
      layout(whole, found),
      costs(whole, found, layout),
      tiles{0},
      x(costs.middle.expand(whole.size)),
      inverse_hessian(whole.size, 0.0),
      paid(costs.curved.empty() ? 0 : whole.size, 0.0),
      states(layout.blocks(), BlockState::awake),
      price_ranges(layout, costs),
      ridge_limits(layout.blocks(), 0.0) {
  for (const Index i : rows.shared)
    shared.push_back({{}, {}, instance.rows[i].lower, instance.rows[i].upper, {}, 0, instance.rows[i].is_shared});
  measure_shared_rows();
  own.reserve(layout.blocks());
  for (Index block = 0; block < layout.blocks(); ++block) {
    own.push_back(own_rows_of(*this, block));
    const bool ends_kind = block + 1 == rows.own_rows.size() || block + 1 == layout.blocks();
    if (ends_kind || layout.start[block + 1] - layout.start[tiles.back()] >= entries_a_tile) tiles.push_back(block + 1);
  }
}

void Blocks::measure_shared_rows() {
  reaches.assign(shared.size(), 0.0);
  for (std::size_t e = 0; e < instance.size; ++e)
    layout.columns.visit(e, [&](Index i, double a) { reaches[i] += std::abs(a) * costs.range[e]; });
  ranks.sum(reaches);
  for (std::size_t i = 0; i < shared.size(); ++i)
    price_scales.push_back(finite_or(costs.scale * layout.lengths[i] / reaches[i], 1));
}

EntryColumns Blocks::entry_columns(const PassSetting& setting) {
  const View anchor = setting.anchor == PassSetting::Anchor::last_point ? View{x.data()} : costs.middle.from(0);
  return {costs.slope.from(0),
          costs.curvature.from(0),
          costs.range.from(0),
          anchor,
          layout.weights[0].from(0),
          layout.weights[1].from(0),
          layout.lower.from(0),
          layout.upper.from(0),
          costs.curved.empty() ? nullptr : paid.data(),
          x.data(),
          inverse_hessian.data(),
          setting.ridge * costs.scale};
}

void Blocks::move_middle(Column middle) {
  costs.middle = std::move(middle);
  std::ranges::fill(states, BlockState::awake);
}

void Blocks::move_entry(std::size_t e, double to) {
  has_sums = has_sums && latest.stride == 1;
  if (has_sums) sums_.add_entry(layout.columns, e, x[e], -1);
  if (has_sums) sums_.add_entry(layout.columns, e, to, 1);
  x[e] = to;
}

Vec<Index> Blocks::awake_blocks(std::size_t stride) const {
  Vec<Index> awake(states.size());
  std::size_t count = 0;
  for (std::size_t tile = 0; tile + 1 < tiles.size(); ++tile) {
    for (Index block = tiles[tile], end = is_sampled(tile, stride) ? tiles[tile + 1] : 0; block < end; ++block) {
      awake[count] = block;
      count += states[block] == BlockState::awake ? 1U : 0U;
    }
  }
  awake.resize(count);
  return awake;
}

void Blocks::prefetch_answer(Index block) const {
  const auto [first, end] = std::pair(layout.start[block], layout.start[block + 1]);
  const auto [from, to] = price_ranges.coefficients_of(block);
  for (const View column : {View{inverse_hessian.data()}, layout.weights[0].from(0), layout.weights[1].from(0)})
    prefetch_range(column.data, first, end);
  prefetch_range(layout.columns.start.list(), first, end + 1);
  prefetch_range(layout.columns.index.data(), from, to);
  prefetch_range(layout.columns.value.from(0).data, from, to);
  __builtin_prefetch(&own[block]);
}

bool Blocks::solve_due(const PassSetting& setting, const Doubles& prices, unsigned threads) {
  const std::size_t count = tiles.size() - 1;
  std::vector<SharedSums> groups(std::min(count / setting.stride / tiles_a_group + 1, most_groups));
  const bool is_safe = std::ranges::all_of(costs.curved, [](const Term& term) { return term.curves->thread_safe(); });
  run_tasks(groups.size(), is_safe ? threads : 1, [&](std::size_t g) {
    groups[g] = solve_tiles(*this, setting, prices, count * g / groups.size(), count * (g + 1) / groups.size());
  });
  if (setting.task == PassSetting::Task::reprice) return true;
  if (!std::exchange(has_sums, true))
    std::tie(sums_, peaks_) = std::pair(SharedSums(shared.size()), Doubles(shared.size(), 0.0));
  for (const SharedSums& group : groups) sums_ += group;
  return sums_.is_solved;
}

bool Blocks::pass(const PassSetting& setting, PricedRows& state, unsigned threads) {
  has_sums = has_sums && setting.stride == latest.stride;
  latest = setting;
  if (setting.task == PassSetting::Task::solve) price_ranges.follow(state.prices, price_scales);
  const bool is_solved = solve_due(setting, state.prices, threads);
  for (std::size_t i = 0; i < shared.size(); ++i) {
    std::tie(state.values[i], state.sizes[i]) = std::pair(sums_.rows[i].value.value(), sums_.rows[i].size.value());
    peaks_[i] = std::max(peaks_[i], state.sizes[i]);
    if (sums_.rows[i].terms == 0) state.values[i] = state.sizes[i] = 0;
    has_sums = has_sums && (sums_.rows[i].terms == 0 || peaks_[i] <= largest_shrinkage * state.sizes[i]);
  }
  state.add_up(ranks);
  if (ranks.all(is_solved)) return true;
  start_afresh();
  return false;
}

void Blocks::start_afresh() {
  has_sums = false;
  for (OwnRows& block : own) block[0].price = block[1].price = 0;
  std::ranges::replace(states, BlockState::at_rest, BlockState::awake);
  x = costs.middle.expand(instance.size);
  std::ranges::fill(inverse_hessian, 0);
}

Point Blocks::point(PricedRows& state, unsigned threads) {
  solve_due({latest.ridge, latest.anchor, 1, PassSetting::Task::reprice}, state.prices, threads);
  Point point{Doubles(instance.size), Doubles(instance.rows.size()), Method::blocks};
  for (std::size_t e = 0; e < x.size(); ++e) point.x[layout.variable[e]] = x[e];
  for (std::size_t i = 0; i < shared.size(); ++i) point.prices[rows.shared[i]] = state.prices[i];
  for (std::size_t block = 0; block < rows.own_rows.size(); ++block) {
    for (std::size_t r = 0; r < 2 && rows.own_rows[block][r] != no_index; ++r) {
      const OwnRow& row = own[block][r];
      point.prices[rows.own_rows[block][r]] = std::abs(row.price) > least_own_price * row.price_scale ? row.price : 0;
    }
  }
  return point;
}

}  // namespace sep::solvers
