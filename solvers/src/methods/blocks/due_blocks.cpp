#include "methods/blocks/due_blocks.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t fewest_entries_taken = 400;

}  // namespace

DueBlocks::DueBlocks(const Blocks& blocks, const PassSetting& setting, const EntryColumns& columns,
                     std::size_t first_tile, std::size_t end_tile)
    : blocks_(blocks), setting_(setting), tile_(first_tile), end_tile_(end_tile), fetched_{columns.x} {
  for (const View& view :
       {columns.slope, columns.curvature, columns.range, columns.anchor, columns.lower, columns.upper}) {
    if (view.data != nullptr && view.data != columns.x) fetched_.push_back(view.data);
  }
  list_next();
}

std::span<const Index> DueBlocks::take() {
  std::swap(taken_, next_);
  list_next();
  return taken_;
}

void DueBlocks::prefetch_one() {
  if (prefetched_ == next_.size()) return;
  const Index block = next_[prefetched_++];
  blocks_.prefetch_answer(block);
  for (const double* column : fetched_)
    prefetch_range(column, blocks_.layout.start[block], blocks_.layout.start[block + 1]);
}

void DueBlocks::list_next() {
  next_.clear();
  prefetched_ = 0;
  for (std::size_t entries = 0; tile_ < end_tile_ && entries < fewest_entries_taken; ++tile_) {
    if (blocks_.is_sampled(tile_, setting_.stride))
      entries += list_tile(blocks_.tiles[tile_], blocks_.tiles[tile_ + 1]);
  }
}

std::size_t DueBlocks::list_tile(Index first, Index end) {
  const bool may_wake = setting_.task == PassSetting::Task::solve;
  const double ridge = may_wake ? setting_.pulling_ridge() : 0;
  has_left_.assign(end - first, 0);
  if (may_wake) blocks_.price_ranges.mark_left(first, end, scratch_, has_left_.data());
  const std::size_t before = next_.size();
  next_.resize(before + end - first);
  // Which are due cannot be foreseen, so they are sorted out without a branch.
  Index* next = next_.data() + before;
  for (Index block = first; block < end; ++block) {
    const unsigned wakes = has_left_[block - first] | (ridge > blocks_.ridge_limits[block] ? 1U : 0U);
    const auto is = [&](BlockState state) { return blocks_.states[block] == state ? 1U : 0U; };
    *next = block;
    next += is(BlockState::awake) | (is(BlockState::at_rest) & wakes);
  }
  next_.resize(static_cast<std::size_t>(next - next_.data()));
  std::size_t entries = 0;
  for (const Index block : std::span(next_).subspan(before))
    entries += blocks_.layout.start[block + 1] - blocks_.layout.start[block];
  return entries;
}

}  // namespace sep::solvers
