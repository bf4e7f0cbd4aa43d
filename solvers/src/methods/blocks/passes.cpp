#include "methods/blocks/passes.hpp"
#include <numeric>

namespace sep::solvers {
namespace {

constexpr std::size_t entries_a_tile = 512;
/// Threads share out groups of tiles, whose sums are added in order.
constexpr std::size_t tiles_a_group = 64;
constexpr std::size_t most_groups = 64;
constexpr int most_sweeps = 2'000;
/// Stands in for an x that runs off, where 0 times it must be 0.
constexpr double runaway = 1e100;
/// Less than this share of its scale is only what the slightest ridge left of a 0.
constexpr double least_own_price = 1e-18;
constexpr double least_stride = 1e-3;

struct SharedSums {
  std::vector<Sum> values;
  std::vector<double> sizes;
  bool is_solved = true;
};

/// `kRows` is the most rows that any block has.
template <std::size_t kRows>
class TileSolver {
 public:
  TileSolver(Blocks& blocks, const PassSetting& setting, const Doubles& prices)
      : blocks_(blocks),
        layout_(blocks.layout),
        setting_(setting),
        prices_(prices.data()),
        stride_(clip(setting.ridge, least_stride, 0.25)) {}

  void solve(std::size_t tile, double weight, SharedSums& sums) {
    const auto [first, end] = std::pair(blocks_.tiles[tile], blocks_.tiles[tile + 1]);
    first_entry_ = layout_.start[first];
    lines_.resize(layout_.start[end] - first_entry_);
    open_.clear();
    due_.clear();
    for (Index block = first; block < end; ++block) {
      if (!takes_part(block)) continue;
      due_.push_back(block);
      prefetch(block);
    }
    for (const Index block : due_) {
      if (setting_.task == PassSetting::Task::step_in_x) {
        step_in_x(block);
        continue;
      }
      prepare(block);
      predict(block);
      if (setting_.task == PassSetting::Task::reprice) continue;
      if (!blocks_.costs.curved.empty()) open_.push_back({block, {}, {}, false});
      sums.is_solved = sums.is_solved && (!blocks_.costs.curved.empty() || settle_alone(block));
    }
    sums.is_solved = sums.is_solved && (open_.empty() || settle_together(layout_.start[end]));
    if (setting_.task != PassSetting::Task::reprice) add_up(layout_.start[end], weight, sums);
  }

 private:
  struct OpenBlock {
    Index block;
    BlockSearch search;
    BlockSums sums;
    bool is_settled;
  };
  /// A member of a curved term.
  struct Curved {
    Index entry, open;  ///< the second is its block's place among the open ones, or `no_index`
    double aty, firmness;
  };

  static double own_pay(const TileEntry& line, double first, double second) {
    return kRows == 1 ? line.a * first : line.a * first + line.w * second;
  }
  static void add_entry(BlockSums& sums, const TileEntry& line, double x, double h) {
    sums.value[0] += line.a * x;
    sums.size[0] += std::abs(line.a * x);
    sums.haa += h * line.a * line.a;
    if constexpr (kRows == 2) {
      sums.value[1] += line.w * x;
      sums.size[1] += std::abs(line.w * x);
      sums.haw += h * line.a * line.w;
      sums.hww += h * line.w * line.w;
    }
  }
  [[nodiscard]] std::span<const TileEntry> lines_of(Index block) const {
    return {lines_.data() + (layout_.start[block] - first_entry_), layout_.start[block + 1] - layout_.start[block]};
  }

  /// The ridge that pulls away from the last point.
  [[nodiscard]] double pulling_ridge() const {
    return setting_.anchor == PassSetting::Anchor::middle ? setting_.ridge : 0;
  }
  [[nodiscard]] bool takes_part(Index block) const {
    const BlockState state = blocks_.states[block];
    if (setting_.task == PassSetting::Task::reprice) return state == BlockState::at_rest;
    if (state != BlockState::at_rest) return state == BlockState::awake;
    return setting_.task == PassSetting::Task::solve &&
           (pulling_ridge() > blocks_.ridge_limits[block] || !blocks_.price_ranges.hold(block, prices_));
  }

  /// The blocks that are awake lie too far apart for the processor to foresee.
  void prefetch(Index block) const {
    const BlockCosts& costs = blocks_.costs;
    const Doubles& h = blocks_.inverse_hessian;
    for (const Doubles* column :
         {&costs.slope, &costs.curvature, &costs.range, &costs.middle, &layout_.weights[0], &h}) {
      __builtin_prefetch(column->data() + layout_.start[block]);
      __builtin_prefetch(column->data() + layout_.start[block + 1] - 1);
    }
    __builtin_prefetch(&blocks_.own[block]);
  }

  void prepare(Index block) {
    const BlockCosts& costs = blocks_.costs;
    const double* anchors = setting_.anchor == PassSetting::Anchor::middle ? costs.middle.data() : blocks_.x.data();
    const double ridge = setting_.ridge * costs.scale;
    const View lower = layout_.lower.from(0);
    const View upper = layout_.upper.from(0);
    for (std::size_t e = layout_.start[block], end = layout_.start[block + 1]; e < end; ++e) {
      const double aty = layout_.columns.dot(e, prices_);
      const double square = costs.range[e] * costs.range[e];
      const double gain = square / std::max(costs.curvature[e] * square, ridge);
      TileEntry line{anchors[e],
                     gain,
                     aty - (costs.slope[e] + costs.curvature[e] * anchors[e]),
                     layout_.weights[0][e],
                     kRows == 2 ? layout_.weights[1][e] : 0,
                     lower[e],
                     upper[e],
                     lower[e] != upper[e] ? gain : 0};
      if (costs.is_curved(e))
        std::tie(line.anchor, line.gain, line.net) =
            std::tuple(blocks_.x[e], blocks_.inverse_hessian[e], aty - blocks_.paid[e]);
      lines_[e - first_entry_] = line;
    }
  }

  /// Moves the prices as if the free entries stayed so, whatever their bounds, and the others where they were. Most
  /// blocks do keep their free entries from one pass to the next, and for those this is the answer.
  void predict(Index block) {
    OwnRows& rows = blocks_.own[block];
    const double* x = &blocks_.x[layout_.start[block]];
    const double* h = &blocks_.inverse_hessian[layout_.start[block]];
    BlockSums sums;
    for (const TileEntry& line : lines_of(block)) {
      const double is_free = static_cast<double>(*h++ > 0);
      const double wanted = line.anchor + line.gain * (line.net + own_pay(line, rows[0].price, rows[1].price));
      add_entry(sums, line, *x + is_free * (wanted - *x), is_free * line.gain);
      ++x;
    }
    const auto reach = [&](std::size_t r) {
      return setting_.task == PassSetting::Task::reprice ? infinity : rows[r].price_scale + std::abs(rows[r].price);
    };
    const PriceChanges step = newton_step(rows, sums, {reach(0), reach(1)});
    for (std::size_t r = 0; r < kRows; ++r) rows[r].move_to(rows[r].price + finite_or(step[r], 0));
  }

  void step_in_x(Index block) {
    BlockSums sums;
    for (std::size_t e = layout_.start[block]; e < layout_.start[block + 1]; ++e) {
      const double h = blocks_.inverse_hessian[e];
      TileEntry& line = lines_[e - first_entry_];
      line = {.anchor = blocks_.x[e] + h * layout_.columns.dot(e, prices_),
              .a = layout_.weights[0][e],
              .w = kRows == 2 ? layout_.weights[1][e] : 0,
              .h = h};
      add_entry(sums, line, line.anchor, h);
    }
    OwnRows& rows = blocks_.own[block];
    const PriceChanges step = newton_step(rows, sums, {infinity, infinity});
    for (std::size_t e = layout_.start[block]; e < layout_.start[block + 1]; ++e) {
      const TileEntry& line = lines_[e - first_entry_];
      blocks_.x[e] = clip(line.anchor + line.h * own_pay(line, step[0], step[1]), layout_.lower[e], layout_.upper[e]);
    }
    for (std::size_t r = 0; r < kRows; ++r) rows[r].move_to(rows[r].price + step[r]);
  }

  /// Calls `visit(line, x, h)` for each entry at the block's prices. There is no branch in it, as none could be
  /// foreseen.
  template <class Visit>
  void visit_answers(Index block, Visit visit) const {
    const auto [first, second] = std::pair(blocks_.own[block][0].price, blocks_.own[block][1].price);
    for (const TileEntry& line : lines_of(block)) {
      const double wanted = line.anchor + line.gain * (line.net + own_pay(line, first, second));
      const auto [x, h] = clipped_with_slope(wanted, line.lower, line.upper, line.h);
      visit(line, x, h);
    }
  }
  [[nodiscard]] BlockSums sum_up(Index block) const {
    BlockSums sums;
    visit_answers(block, [&](const TileEntry& line, double x, double h) { add_entry(sums, line, x, h); });
    return sums;
  }

  /// How far the block's prices can go at these rates before an entry leaves its bound.
  [[nodiscard]] double room_of(Index block, PriceChanges rates) const {
    const auto [first, second] = std::pair(blocks_.own[block][0].price, blocks_.own[block][1].price);
    double nearness = 0;
    for (const TileEntry& line : lines_of(block)) {
      const double wanted = line.anchor + line.gain * (line.net + own_pay(line, first, second));
      const auto [x, h] = clipped_with_slope(wanted, line.lower, line.upper, line.h);
      // This is NaN for a free entry, and 0 for one that is fixed or curved.
      const double speed = std::min(line.gain, line.h - h) * own_pay(line, rates[0], rates[1]) / (x - wanted);
      nearness = std::max(nearness, speed);
    }
    return 1 / nearness;
  }
  bool is_settled(BlockSearch& search, Index block, const BlockSums& sums) {
    return search.is_settled<kRows>(blocks_.own[block], sums, stride_,
                                    [&](PriceChanges rates) { return room_of(block, rates); });
  }

  /// The last step is taken in x, which the rounded prices cannot resolve under a slight ridge.
  void finish(Index block, const BlockSums& sums) {
    OwnRows& rows = blocks_.own[block];
    const std::array step = newton_step(rows, sums, {infinity, infinity});
    double* stored_x = &blocks_.x[layout_.start[block]];
    double* stored_h = &blocks_.inverse_hessian[layout_.start[block]];
    visit_answers(block, [&](const TileEntry& line, double x, double h) {
      *stored_x++ = clipped_with_slope(x + h * own_pay(line, step[0], step[1]), line.lower, line.upper, 0).first;
      *stored_h++ = h;
    });
    for (std::size_t r = 0; r < kRows; ++r) rows[r].move_to(rows[r].price + step[r]);
    const std::size_t first = layout_.start[block];
    const bool rests = blocks_.price_ranges.find(
        {first, lines_of(block), &blocks_.x[first], &blocks_.inverse_hessian[first], rows, pulling_ridge()}, prices_);
    blocks_.states[block] = rests ? BlockState::at_rest : BlockState::awake;
    blocks_.ridge_limits[block] = pulling_ridge();
  }

  bool settle_alone(Index block) {
    BlockSearch search;
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      const BlockSums sums = sum_up(block);
      if (!is_settled(search, block, sums)) continue;
      finish(block, sums);
      return std::abs(blocks_.own[block][0].price) + std::abs(blocks_.own[block][1].price) < runaway;
    }
    return false;
  }

  /// The blocks take their steps side by side, so that vector code can solve their curved entries.
  bool settle_together(std::size_t end) {
    list_curved_entries(end);
    waiting_.resize(open_.size());
    std::iota(waiting_.begin(), waiting_.end(), 0);
    for (int sweep = 0; !waiting_.empty(); ++sweep) {
      if (sweep == most_sweeps) return false;
      for (std::size_t t = 0; t < curved_.size(); ++t) solve_curved_entries(t);
      std::erase_if(waiting_, [&](Index k) {
        OpenBlock& open = open_[k];
        open.sums = sum_up(open.block);
        return open.is_settled = is_settled(open.search, open.block, open.sums);
      });
    }
    for (const OpenBlock& open : open_) finish(open.block, open.sums);
    for (const auto& [first, members] : curved_) {
      for (const Curved& member : members) {
        if (member.open != no_index) blocks_.paid[member.entry] = pay_of(member);
      }
    }
    return std::ranges::all_of(
        open_, [](const OpenBlock& open) { return open.sums.size[0] + open.sums.size[1] < std::sqrt(runaway); });
  }

  [[nodiscard]] double pay_of(const Curved& member) const {
    const OwnRows& rows = blocks_.own[open_[member.open].block];
    return member.aty + own_pay(lines_[member.entry - first_entry_], rows[0].price, rows[1].price);
  }

  /// The price at which the cost as it is has the x that it takes under the ridge.
  [[nodiscard]] double felt_pay_of(const Curved& member) const {
    const double slope = blocks_.costs.slope[member.entry];
    return member.firmness == 1 ? pay_of(member) : slope + member.firmness * (pay_of(member) - slope);
  }

  void list_curved_entries(std::size_t end) {
    const Terms& terms = blocks_.costs.curved;
    curved_.resize(terms.size());
    for (std::size_t t = 0; t < terms.size(); ++t) {
      const Indices& entries = terms[t].variables;
      auto& [first, members] = curved_[t];
      first = 0;
      for (std::size_t high = entries.size(); first < high;) {
        const std::size_t middle = (first + high) / 2;
        std::tie(first, high) = entries[middle] < first_entry_ ? std::pair(middle + 1, high) : std::pair(first, middle);
      }
      members.clear();
      for (std::size_t k = first, open = 0; k < entries.size() && entries[k] < end; ++k) {
        const Index e = entries[k];
        while (open + 1 < open_.size() && layout_.start[open_[open].block + 1] <= e) ++open;
        const bool is_open = e >= layout_.start[open_[open].block] && e < layout_.start[open_[open].block + 1];
        members.push_back({e, is_open ? to_index(open) : no_index, is_open ? layout_.columns.dot(e, prices_) : 0,
                           blocks_.costs.firmness(e, pulling_ridge())});
        lines_[e - first_entry_].gain = 0;
      }
    }
  }

  /// In runs of members whose blocks are not settled. A short gap costs less than a new batch.
  void solve_curved_entries(std::size_t t) {
    constexpr std::size_t longest_gap = 12;
    const std::vector<Curved>& members = curved_[t].second;
    const auto waits = [&](std::size_t k) { return members[k].open != no_index && !open_[members[k].open].is_settled; };
    for (std::size_t first = 0, last = 0; first < members.size(); first = ++last) {
      if (!waits(first)) continue;
      for (std::size_t k = first; k < std::min({members.size(), first + batch_size, last + longest_gap}); ++k)
        last = waits(k) ? k : last;
      Batch price, lower, upper, x, h;
      for (std::size_t k = first; k <= last; ++k) {
        const Curved& member = members[k];
        const TileEntry& line = lines_[member.entry - first_entry_];
        const double still = blocks_.x[member.entry];
        std::tie(price[k - first], lower[k - first], upper[k - first], x[k - first]) =
            waits(k) ? std::tuple(felt_pay_of(member), line.lower, line.upper, line.anchor)
                     : std::tuple(blocks_.paid[member.entry], still, still, still);
      }
      blocks_.costs.curved[t].minimise(
          curved_[t].first + first, 1,
          {last + 1 - first, {price.data()}, {lower.data()}, {upper.data()}, x.data(), h.data()});
      for (std::size_t k = first; k <= last; ++k) {
        if (!waits(k)) continue;
        TileEntry& line = lines_[members[k].entry - first_entry_];
        line.anchor = clip(x[k - first], -runaway, runaway);
        line.h = std::abs(line.anchor) < runaway ? finite_or(h[k - first], 0) * members[k].firmness : 0;
      }
    }
  }

  void add_up(std::size_t end, double weight, SharedSums& sums) {
    // Which entries are 0 cannot be foreseen, so they are sorted out without a branch.
    used_.resize(end - first_entry_);
    std::size_t count = 0;
    for (Index e = to_index(first_entry_); e < end; ++e) {
      used_[count] = e;
      count += blocks_.x[e] != 0 ? 1U : 0U;
    }
    const CsrMatrix& columns = layout_.columns;
    for (const Index e : std::span(used_).first(count)) {
      sums.is_solved = sums.is_solved && std::abs(blocks_.x[e]) < runaway;
      for (std::size_t k = columns.start[e]; k < columns.start[e + 1]; ++k) {
        const double term = weight * columns.value[k] * blocks_.x[e];
        sums.values[columns.index[k]] += term;
        sums.sizes[columns.index[k]] += std::abs(term);
      }
    }
  }

  Blocks& blocks_;
  const BlockLayout& layout_;
  const PassSetting& setting_;
  const double* prices_;
  double stride_;
  // Of the tile at hand.
  std::size_t first_entry_ = 0;
  Vec<TileEntry> lines_;
  std::vector<OpenBlock> open_;
  std::vector<std::pair<std::size_t, std::vector<Curved>>> curved_;  ///< for each term, from this member on
  Vec<Index> due_, waiting_, used_;
};

template <std::size_t kRows>
SharedSums solve_tiles(Blocks& blocks, const PassSetting& setting, const Doubles& prices, std::size_t first,
                       std::size_t end) {
  SharedSums sums{std::vector<Sum>(prices.size()), std::vector<double>(prices.size())};
  TileSolver<kRows> solver(blocks, setting, prices);
  for (std::size_t tile = first; tile < end && sums.is_solved; ++tile) {
    if (const double weight = blocks.weight_of(tile, setting.stride); weight > 0) solver.solve(tile, weight, sums);
  }
  return sums;
}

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
      x(costs.middle),
      inverse_hessian(whole.size, 0.0),
      paid(costs.curved.empty() ? 0 : whole.size, 0.0),
      states(layout.blocks(), BlockState::awake),
      price_ranges(layout, costs),
      ridge_limits(layout.blocks()) {
  for (const Index i : rows.shared) shared.push_back({{}, {}, instance.rows[i].lower, instance.rows[i].upper});
  own.reserve(layout.blocks());
  for (Index block = 0; block < layout.blocks(); ++block) {
    own.push_back(own_rows_of(*this, block));
    const bool ends_kind = block + 1 == rows.own_rows.size() || block + 1 == layout.blocks();
    if (ends_kind || layout.start[block + 1] - layout.start[tiles.back()] >= entries_a_tile) tiles.push_back(block + 1);
  }
}

double Blocks::weight_of(std::size_t tile, std::size_t stride) const {
  // A variable outside the blocks, such as a shared row's total, stands for no other.
  if (tiles[tile] >= rows.own_rows.size()) return 1;
  return tile % stride == stride / 2 ? static_cast<double>(stride) : 0;
}

bool Blocks::pass(const PassSetting& setting, PricedRows& state, unsigned threads) {
  const std::size_t count = tiles.size() - 1;
  std::vector<SharedSums> groups(std::min(count / setting.stride / tiles_a_group + 1, most_groups));
  const bool is_safe = std::ranges::all_of(costs.curved, [](const Term& term) { return term.curves->thread_safe(); });
  run_tasks(groups.size(), is_safe ? threads : 1, [&](std::size_t g) {
    const auto solve = layout.weights[1].empty() ? solve_tiles<1> : solve_tiles<2>;
    groups[g] = solve(*this, setting, state.prices, count * g / groups.size(), count * (g + 1) / groups.size());
  });
  if (setting.task == PassSetting::Task::reprice) return true;
  latest = setting;
  for (std::size_t i = 0; i < shared.size(); ++i) {
    Sum value;
    state.sizes[i] = 0;
    for (const SharedSums& group : groups) {
      value += group.values[i].value();
      state.sizes[i] += group.sizes[i];
    }
    state.values[i] = value.value();
  }
  if (std::ranges::all_of(groups, &SharedSums::is_solved)) return true;
  // What ran off would be a poor start for the next prices.
  for (OwnRows& block : own) block[0].price = block[1].price = 0;
  std::ranges::replace(states, BlockState::at_rest, BlockState::awake);
  x = costs.middle;
  std::ranges::fill(inverse_hessian, 0);
  return false;
}

Point Blocks::point(PricedRows& state, unsigned threads) {
  pass({latest.ridge, latest.anchor, 1, PassSetting::Task::reprice}, state, threads);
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
