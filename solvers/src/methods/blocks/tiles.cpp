#include "methods/blocks/tiles.hpp"

#include "methods/blocks/curved_entries.hpp"
#include "methods/blocks/due_blocks.hpp"

namespace sep::solvers {
namespace {

constexpr int most_sweeps = 2'000;
constexpr double least_stride = 1e-3;

/// `kRows` is the most rows that any block has.
template <std::size_t kRows>
class TileSolver {
 public:
  TileSolver(Blocks& blocks, const PassSetting& setting, const Doubles& prices, std::size_t first, std::size_t end)
      : blocks_(blocks),
        layout_(blocks.layout),
        setting_(setting),
        prices_(prices.data()),
        first_tile_(first),
        end_tile_(end),
        columns_(blocks.entry_columns(setting)),
        stride_(clip(setting.ridge, least_stride, 0.25)),
        curved_(blocks, prices_, setting.pulling_ridge()),
        sums_(prices.size()) {
    columns_.end = layout_.start[blocks.tiles[end]];
  }

  SharedSums run() {
    if (setting_.task == PassSetting::Task::reprice) {
      for (std::size_t tile = first_tile_; tile < end_tile_; ++tile) reprice(tile);
      return std::move(sums_);
    }
    DueBlocks due(blocks_, setting_, columns_, first_tile_, end_tile_);
    for (std::span<const Index> taken = due.take(); !taken.empty() && sums_.is_solved; taken = due.take()) {
      open(taken, due);
      if (setting_.task == PassSetting::Task::step_in_x) {
        step_in_x();
      } else {
        sums_.is_solved = settle();
      }
      if (blocks_.has_sums) add_changes();
    }
    for (std::size_t tile = first_tile_; !blocks_.has_sums && tile < end_tile_ && sums_.is_solved; ++tile) {
      if (blocks_.is_sampled(tile, setting_.stride)) add_tile(tile);
    }
    return std::move(sums_);
  }

 private:
  void open(std::span<const Index> taken, DueBlocks& due) {
    std::size_t entries = 0;
    for (const Index block : taken) entries += layout_.start[block + 1] - layout_.start[block];
    before_.resize(entries);
    groups_.resize(std::max(groups_.size(), entries / LineGroup::size + taken.size()));
    open_.clear();
    LineGroup* next = groups_.data();
    double* before = before_.data();
    for (const Index block : taken) {
      const auto [first, count] = std::pair(layout_.start[block], layout_.start[block + 1] - layout_.start[block]);
      const BlockLines& lines = open_.emplace_back(block, blocks_.own[block], next, first, count).lines;
      next += (count + LineGroup::size - 1) / LineGroup::size;
      due.prefetch_one();
      for (std::size_t k = 0; k < count; ++k) {
        lines.at(&LineGroup::net, k) = layout_.columns.dot(first + k, prices_);
        *before++ = columns_.x[first + k];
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

  /// For the blocks at rest: the own prices at which their free entries stay where they are.
  void reprice(std::size_t tile) {
    open_.clear();
    for (Index block = blocks_.tiles[tile]; block < blocks_.tiles[tile + 1]; ++block) {
      if (blocks_.states[block] != BlockState::at_rest) continue;
      OpenBlock& open = open_.emplace_back(block, blocks_.own[block], nullptr, 0, 0);
      for (std::size_t e = layout_.start[block], end = layout_.start[block + 1]; e < end; ++e) {
        if (columns_.h[e] == 0) continue;
        const double pay = layout_.columns.dot(e, prices_) + own_pay(e, open.prices());
        add_entry(open.sums, e, columns_.h[e] * (pay - slope_of(e)));
      }
    }
    find_steps(open_, StepKind::holding);
    for (const OpenBlock& open : open_) open.take_step();
  }
  /// At its x, with the ridge.
  [[nodiscard]] double slope_of(std::size_t e) const {
    if (blocks_.costs.is_curved(e)) return columns_.paid[e];
    const double stiffness = std::max(columns_.curvature[e], columns_.ridge / (columns_.range[e] * columns_.range[e]));
    return columns_.slope[e] + columns_.curvature[e] * columns_.anchor[e] +
           stiffness * (columns_.x[e] - columns_.anchor[e]);
  }

  void step_in_x() {
    for (OpenBlock& open : open_) {
      for (std::size_t k = 0, e = open.lines.first; k < open.lines.count; ++k, ++e)
        add_entry(open.sums, e, columns_.x[e] += columns_.h[e] * open.lines.at(&LineGroup::net, k));
    }
    find_steps(open_, StepKind::last);
    for (const OpenBlock& open : open_) {
      for (std::size_t e = open.lines.first; e < open.lines.first + open.lines.count; ++e)
        columns_.x[e] =
            clip(columns_.x[e] + columns_.h[e] * own_pay(e, open.step), columns_.lower[e], columns_.upper[e]);
      open.take_step();
    }
  }

  /// Most blocks keep their free entries from one pass to the next, and for those this is the answer.
  void predict() {
    for (OpenBlock& open : open_) kernels_.prepare(columns_, open.lines, open.prices(), open.sums);
    find_steps(open_, StepKind::first);
    for (const OpenBlock& open : open_) open.take_step();
  }

  /// Searches one step further in each block that waits. Those that are settled wait no more.
  void sweep() {
    curved_.solve();
    for (OpenBlock* open : waiting_) kernels_.sum_up(open->lines, open->prices(), open->sums);
    keep_if(waiting_, [&](OpenBlock* open) { return !search(*open); });
  }
  bool search(OpenBlock& open) {
    const auto room = [&](PriceChanges rates) { return kernels_.room_of(open.lines, open.prices(), rates); };
    return open.is_settled = open.search.is_settled<kRows>(open.rows, open.sums, stride_, room);
  }

  /// The last step is taken in x, which the rounded prices cannot resolve under a slight ridge.
  void finish() {
    find_steps(open_, StepKind::last);
    for (OpenBlock& open : open_) {
      kernels_.finish(columns_, open.lines, open.prices(), open.step, open.free);
      open.take_step();
    }
  }
  /// Lets the block rest if it can. False if it ran off.
  bool close(const OpenBlock& open) {
    const OwnRows& rows = open.rows;
    const double ridge = blocks_.ridge_limits[open.block] = setting_.pulling_ridge();
    const bool rests = blocks_.price_ranges.find({columns_, open.lines, rows, open.free, ridge}, kernels_);
    blocks_.states[open.block] = rests ? BlockState::at_rest : BlockState::awake;
    return std::abs(rows[0].price) + std::abs(rows[1].price) < runaway &&
           (columns_.paid == nullptr || open.sums.size[0] + open.sums.size[1] < std::sqrt(runaway));
  }

  /// Each stage goes through all the blocks, whose chains of divisions the processor can then overlap.
  bool settle() {
    predict();
    waiting_.clear();
    for (OpenBlock& open : open_) waiting_.push_back(&open);
    curved_.list(open_);
    for (int sweeps = 0; !waiting_.empty(); ++sweeps) {
      if (sweeps == most_sweeps) return false;
      sweep();
    }
    finish();
    if (!std::ranges::all_of(open_, [&](const OpenBlock& open) { return close(open); })) return false;
    curved_.store_pay();
    return true;
  }

  void add_move(Index e, double before) {
    const double weight = e < layout_.start[blocks_.rows.own_rows.size()] ? static_cast<double>(setting_.stride) : 1;
    sums_.is_solved = sums_.is_solved && std::abs(blocks_.x[e]) < runaway;
    sums_.add_entry(layout_.columns, e, weight * before, -1);
    sums_.add_entry(layout_.columns, e, weight * blocks_.x[e], 1);
  }

  /// Which entries have moved cannot be foreseen, so they are sorted out without a branch.
  void add_changes() {
    moves_.resize(before_.size());
    Move* next = moves_.data();
    const double* before = before_.data();
    for (const OpenBlock& open : open_) {
      for (std::size_t e = open.lines.first; e < open.lines.first + open.lines.count; ++e, ++before) {
        *next = {to_index(e), *before};
        next += blocks_.x[e] != *before ? 1 : 0;
      }
    }
    for (const Move& move : std::span(moves_.data(), next)) add_move(move.entry, move.before);
  }
  void add_tile(std::size_t tile) {
    const auto [first, end] = std::pair(layout_.start[blocks_.tiles[tile]], layout_.start[blocks_.tiles[tile + 1]]);
    moves_.resize(end - first);
    Move* next = moves_.data();
    for (Index e = first; e < end; ++e) {
      next->entry = e;
      next += blocks_.x[e] != 0 ? 1 : 0;
    }
    for (const Move& move : std::span(moves_.data(), next)) add_move(move.entry, 0);
  }

  struct Move {
    Index entry;
    double before;
  };

  Blocks& blocks_;
  const BlockLayout& layout_;
  const PassSetting& setting_;
  const double* prices_;
  std::size_t first_tile_, end_tile_;
  BlockKernels kernels_ = block_kernels(kRows);
  EntryColumns columns_;
  double stride_;
  // Of the blocks at hand.
  std::vector<LineGroup> groups_;
  std::vector<OpenBlock> open_;
  std::vector<OpenBlock*> waiting_;
  CurvedEntries curved_;
  Doubles before_;  ///< their x
  Vec<Move> moves_;
  SharedSums sums_;
};

}  // namespace

SharedSums solve_tiles(Blocks& blocks, const PassSetting& setting, const Doubles& prices, std::size_t first,
                       std::size_t end) {
  return blocks.layout.most_own_rows == 1 ? TileSolver<1>(blocks, setting, prices, first, end).run()
                                          : TileSolver<2>(blocks, setting, prices, first, end).run();
}

}  // namespace sep::solvers
