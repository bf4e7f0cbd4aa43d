#include "methods/blocks/tiles.hpp"

#include "methods/blocks/curved_entries.hpp"

namespace sep::solvers {
namespace {

constexpr int most_sweeps = 2'000;
constexpr double least_stride = 1e-3;

OwnPrices prices_of(const OwnRows& rows) { return {rows[0].price, rows[1].price}; }

void move_prices(OwnRows& rows, PriceChanges step) {
  for (std::size_t r = 0; r < rows.size(); ++r) rows[r].move_to(rows[r].price + finite_or(step[r], 0));
}

/// `kRows` is the most rows that any block has.
template <std::size_t kRows>
class TileSolver {
 public:
  TileSolver(Blocks& blocks, const PassSetting& setting, const Doubles& prices)
      : blocks_(blocks),
        layout_(blocks.layout),
        setting_(setting),
        prices_(prices.data()),
        columns_(blocks.entry_columns(setting)),
        pulling_ridge_(setting.anchor == PassSetting::Anchor::middle ? setting.ridge : 0),
        stride_(clip(setting.ridge, least_stride, 0.25)),
        curved_(blocks, prices_, pulling_ridge_) {
    for (const View& view :
         {columns_.slope, columns_.curvature, columns_.range, columns_.anchor, columns_.a, columns_.w}) {
      if (view.data != nullptr) fetched_.push_back(view.data);
    }
  }

  void solve(std::size_t tile, double weight, SharedSums& sums) {
    const auto [first, end] = std::pair(blocks_.tiles[tile], blocks_.tiles[tile + 1]);
    if (setting_.task == PassSetting::Task::reprice) {
      for (Index block = first; block < end; ++block) reprice(block);
      return;
    }
    std::tie(first_entry_, columns_.end) = std::pair(layout_.start[first], layout_.start[end]);
    open_due_blocks(first, end);
    if (tile + setting_.stride + 1 < blocks_.tiles.size()) prefetch_awake(tile + setting_.stride);
    if (setting_.task == PassSetting::Task::step_in_x) {
      for (const OpenBlock& open : open_) step_in_x(open);
    } else if (!open_.empty()) {
      sums.is_solved = settle();
    }
    add_up(weight, sums);
  }

 private:
  [[nodiscard]] bool is_due(Index block, bool has_left_range) const {
    const BlockState state = blocks_.states[block];
    return state == BlockState::awake || (state == BlockState::at_rest && setting_.task == PassSetting::Task::solve &&
                                          (has_left_range || pulling_ridge_ > blocks_.ridge_limits[block]));
  }

  /// The blocks that are due lie too far apart for the processor to foresee.
  void prefetch(Index block) const {
    const auto [first, last] = std::pair(layout_.start[block], layout_.start[block + 1] - 1);
    const auto fetch = [](const auto* column, std::size_t from, std::size_t to) {
      __builtin_prefetch(column + from);
      __builtin_prefetch(column + (from + to) / 2);
      __builtin_prefetch(column + to);
    };
    for (const double* column : fetched_) fetch(column, first, last);
    fetch(layout_.columns.start.data(), first, last + 1);
    const auto [from, to] = blocks_.price_ranges.coefficients_of(block);
    fetch(layout_.columns.value.data(), from, to);
    __builtin_prefetch(&blocks_.own[block]);
  }
  void prefetch_awake(std::size_t tile) const {
    for (Index block = blocks_.tiles[tile]; block < blocks_.tiles[tile + 1]; ++block) {
      if (blocks_.states[block] == BlockState::awake) prefetch(block);
    }
  }

  void open_due_blocks(Index first, Index end) {
    blocks_.price_ranges.list_left(first, end, scratch_, left_);
    left_.push_back(end);
    before_.resize(columns_.end - first_entry_);
    groups_.resize(std::max(groups_.size(), before_.size() / LineGroup::size + end - first));
    open_.clear();
    LineGroup* next = groups_.data();
    for (Index block = first, *left = left_.data(); block < end; ++block) {
      while (*left < block) ++left;
      if (!is_due(block, *left == block)) continue;
      const BlockLines lines{next, layout_.start[block], layout_.start[block + 1] - layout_.start[block]};
      next += (lines.count + LineGroup::size - 1) / LineGroup::size;
      open_.push_back({block, lines});
      if (blocks_.states[block] != BlockState::awake) prefetch(block);
    }
    for (const OpenBlock& open : open_) {
      for (std::size_t k = 0, e = open.lines.first; k < open.lines.count; ++k, ++e) {
        open.lines.at(&LineGroup::net, k) = layout_.columns.dot(e, prices_);
        before_[e - first_entry_] = columns_.x[e];
      }
    }
  }

  [[nodiscard]] double own_pay(std::size_t e, OwnPrices prices) const {
    return kRows == 1 ? columns_.a[e] * prices[0] : columns_.a[e] * prices[0] + columns_.w[e] * prices[1];
  }
  void add_entry(BlockSums& sums, std::size_t e, double x) const {
    const auto [a, w, h] = std::tuple(columns_.a[e], kRows == 2 ? columns_.w[e] : 0, columns_.h[e]);
    sums = {{sums.value[0] + a * x, sums.value[1] + w * x},
            {},
            sums.haa + h * a * a,
            sums.haw + h * a * w,
            sums.hww + h * w * w};
  }

  /// For a block at rest: the own prices at which its free entries stay where they are.
  void reprice(Index block) {
    if (blocks_.states[block] != BlockState::at_rest) return;
    OwnRows& rows = blocks_.own[block];
    BlockSums moves;
    for (std::size_t e = layout_.start[block], end = layout_.start[block + 1]; e < end; ++e) {
      if (columns_.h[e] == 0) continue;
      const double pay = layout_.columns.dot(e, prices_) + own_pay(e, prices_of(rows));
      add_entry(moves, e, columns_.h[e] * (pay - slope_of(e)));
    }
    move_prices(rows,
                step_holding({rows[0].is_priced(), rows[1].is_priced()}, moves.value, moves, {infinity, infinity}));
  }
  /// At its x, with the ridge.
  [[nodiscard]] double slope_of(std::size_t e) const {
    if (blocks_.costs.is_curved(e)) return columns_.paid[e];
    const double stiffness = std::max(columns_.curvature[e], columns_.ridge / (columns_.range[e] * columns_.range[e]));
    return columns_.slope[e] + columns_.curvature[e] * columns_.anchor[e] +
           stiffness * (columns_.x[e] - columns_.anchor[e]);
  }

  void step_in_x(const OpenBlock& open) {
    const auto [groups, first, count] = open.lines;
    BlockSums sums;
    for (std::size_t e = first; e < first + count; ++e)
      add_entry(sums, e, columns_.x[e] += columns_.h[e] * open.lines.at(&LineGroup::net, e - first));
    const PriceChanges step = last_step(blocks_.own[open.block], sums);
    for (std::size_t e = first; e < first + count; ++e)
      columns_.x[e] = clip(columns_.x[e] + columns_.h[e] * own_pay(e, step), columns_.lower[e], columns_.upper[e]);
    move_prices(blocks_.own[open.block], step);
  }

  /// Most blocks keep their free entries from one pass to the next, and for those this is the answer.
  void predict(const OpenBlock& open) {
    OwnRows& rows = blocks_.own[open.block];
    const BlockSums sums = kernels_.prepare(columns_, open.lines, prices_of(rows));
    const auto reach = [&](std::size_t r) { return rows[r].price_scale + std::abs(rows[r].price); };
    move_prices(rows, newton_step(rows, sums, {reach(0), reach(1)}));
  }

  bool take_step(OpenBlock& open) {
    OwnRows& rows = blocks_.own[open.block];
    open.sums = kernels_.sum_up(open.lines, prices_of(rows));
    const auto room = [&](PriceChanges rates) { return kernels_.room_of(open.lines, prices_of(rows), rates); };
    return open.is_settled = open.search.is_settled<kRows>(rows, open.sums, stride_, room);
  }

  /// The last step is taken in x, which the rounded prices cannot resolve under a slight ridge. False if it ran off.
  bool finish(const OpenBlock& open) {
    OwnRows& rows = blocks_.own[open.block];
    const PriceChanges step = last_step(rows, open.sums);
    const FreeEntries free = kernels_.finish(columns_, open.lines, prices_of(rows), step);
    move_prices(rows, step);
    const bool rests = blocks_.price_ranges.find({columns_, open.lines, rows, free, pulling_ridge_}, kernels_);
    blocks_.states[open.block] = rests ? BlockState::at_rest : BlockState::awake;
    blocks_.ridge_limits[open.block] = pulling_ridge_;
    return std::abs(rows[0].price) + std::abs(rows[1].price) < runaway &&
           (columns_.paid == nullptr || open.sums.size[0] + open.sums.size[1] < std::sqrt(runaway));
  }

  /// Each stage goes through all the blocks, whose chains of divisions the processor can then overlap.
  bool settle() {
    waiting_.clear();
    for (OpenBlock& open : open_) {
      predict(open);
      waiting_.push_back(&open);
    }
    curved_.list(open_);
    for (int sweep = 0; !waiting_.empty(); ++sweep) {
      if (sweep == most_sweeps) return false;
      curved_.solve();
      std::erase_if(waiting_, [&](OpenBlock* open) { return take_step(*open); });
    }
    if (!std::ranges::all_of(open_, [&](const OpenBlock& open) { return finish(open); })) return false;
    curved_.store_pay();
    return true;
  }

  void add_terms(std::size_t e, double x, int way, SharedSums& sums) const {
    const CsrMatrix& columns = layout_.columns;
    for (std::size_t k = columns.start[e]; k < columns.start[e + 1] && x != 0; ++k)
      sums.add(columns.index[k], columns.value[k] * x, way);
  }

  void add_up(double weight, SharedSums& sums) {
    // Which entries have moved cannot be foreseen, so they are sorted out without a branch.
    moved_.resize(before_.size());
    std::size_t count = 0;
    const auto note_moves = [&](std::size_t first, std::size_t end) {
      for (std::size_t e = first; e < end; ++e) {
        moved_[count] = to_index(e);
        count += blocks_.x[e] != before_[e - first_entry_] ? 1U : 0U;
      }
    };
    if (blocks_.has_sums) {
      for (const OpenBlock& open : open_) note_moves(open.lines.first, open.lines.first + open.lines.count);
    } else {
      std::ranges::fill(before_, 0);
      note_moves(first_entry_, columns_.end);
    }
    for (const Index e : std::span(moved_).first(count)) {
      sums.is_solved = sums.is_solved && std::abs(blocks_.x[e]) < runaway;
      add_terms(e, weight * before_[e - first_entry_], -1, sums);
      add_terms(e, weight * blocks_.x[e], 1, sums);
    }
  }

  Blocks& blocks_;
  const BlockLayout& layout_;
  const PassSetting& setting_;
  const double* prices_;
  BlockKernels kernels_ = block_kernels(kRows);
  EntryColumns columns_;
  std::vector<const double*> fetched_{columns_.x, columns_.h};
  double pulling_ridge_;  ///< that pulls away from the last point
  double stride_;
  // Of the tile at hand.
  std::size_t first_entry_ = 0;
  std::vector<LineGroup> groups_;
  std::vector<OpenBlock> open_;
  std::vector<OpenBlock*> waiting_;
  CurvedEntries curved_;
  Doubles before_;  ///< the x of the open blocks
  Vec<Index> left_, moved_;
  std::vector<std::size_t> scratch_;
};

template <std::size_t kRows>
SharedSums solve_each_tile(Blocks& blocks, const PassSetting& setting, const Doubles& prices, std::size_t first,
                           std::size_t end) {
  SharedSums sums(prices.size());
  TileSolver<kRows> solver(blocks, setting, prices);
  for (std::size_t tile = first; tile < end && sums.is_solved; ++tile) {
    if (const double weight = blocks.weight_of(tile, setting.stride); weight > 0) solver.solve(tile, weight, sums);
  }
  return sums;
}

}  // namespace

SharedSums solve_tiles(Blocks& blocks, const PassSetting& setting, const Doubles& prices, std::size_t first,
                       std::size_t end) {
  return (blocks.layout.weights[1].empty() ? solve_each_tile<1> : solve_each_tile<2>)(blocks, setting, prices, first,
                                                                                      end);
}

}  // namespace sep::solvers
