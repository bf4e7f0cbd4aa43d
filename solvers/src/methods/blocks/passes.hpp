#pragma once

#include "linalg/gram.hpp"
#include "methods/blocks/rest.hpp"
#include "problem/ascent.hpp"

namespace sep::solvers {

/// What a pass solves.
struct PassSetting {
  enum class Anchor : std::uint8_t { middle, last_point };
  enum class Task : std::uint8_t {
    solve,
    step_in_x,  ///< the "prices" are a last small change in them, which the free entries follow in a straight line
    reprice,    ///< only the own prices of the blocks at rest, which the other passes let fall behind
  };

  double ridge = 0;                ///< the least curvature of a parabola or a line, in units of its stiffness
  Anchor anchor = Anchor::middle;  ///< what the ridge pulls toward
  std::size_t stride = 1;          ///< it samples one tile in so many, and scales the sums up
  Task task = Task::solve;

  /// The part of the ridge that pulls away from the last point.
  [[nodiscard]] double pulling_ridge() const { return anchor == Anchor::middle ? ridge : 0; }
};

/// Passes leave a block of the core as it is.
enum class BlockState : std::uint8_t { awake, at_rest, in_core };

/// What the entries add to the shared rows, or a change of that. A term can be taken out again without loss.
struct SharedSums {
  struct OfRow {
    Sum value, size;
    std::ptrdiff_t terms = 0;  ///< that are not 0
  };

  explicit SharedSums(std::size_t count = 0) : rows(count) {}

  /// With a `way` of -1, takes the term out.
  void add(std::size_t row, double term, int way) {
    rows[row].value += way * term;
    rows[row].size += way * std::abs(term);
    rows[row].terms += way;
  }
  /// The same for all the terms of entry `e` at this x.
  void add_entry(const SharedColumns& columns, std::size_t e, double x, int way) {
    if (x != 0) columns.visit(e, [&](Index i, double a) { add(i, a * x, way); });
  }
  SharedSums& operator+=(const SharedSums& other) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i].value += other.rows[i].value;
      rows[i].size += other.rows[i].size;
      rows[i].terms += other.rows[i].terms;
    }
    is_solved = is_solved && other.is_solved;
    return *this;
  }

  std::vector<OfRow> rows;
  bool is_solved = true;
};

/// Asks memory for a block's stretch of a column, which is null if it is uniform. The processor follows up a long one.
template <class T>
void prefetch_range(const T* column, std::size_t first, std::size_t end) {
  if (column == nullptr || first == end) return;
  __builtin_prefetch(column + first);
  __builtin_prefetch(column + (first + end) / 2);
  __builtin_prefetch(column + end - 1);
}

/// The blocks, and their answers to the latest prices.
struct Blocks {
  Blocks(const Instance& whole, const BlockRows& found);

  /// Solves the blocks at the state's prices, and sums the shared rows. False if some block has no answer.
  bool pass(const PassSetting& setting, PricedRows& state, unsigned threads);
  [[nodiscard]] EntryColumns entry_columns(const PassSetting& setting);
  /// Moves the point that a ridge pulls toward, and so wakes every block.
  void move_middle(Column middle);
  /// Gives an entry an x from elsewhere than a pass.
  void move_entry(std::size_t e, double to);
  /// A variable outside the blocks, such as a shared row's total, is in every sample and stands for no other.
  [[nodiscard]] bool is_sampled(std::size_t tile, std::size_t stride) const {
    return tiles[tile] >= rows.own_rows.size() || tile % stride == stride / 2;
  }
  [[nodiscard]] double weight_of(Index block, std::size_t stride) const {
    return block < rows.own_rows.size() ? static_cast<double>(stride) : 1;
  }
  /// Asks memory for the block's h and coefficients.
  void prefetch_answer(Index block) const;
  /// Calls `visit(block, weight)` for the blocks of a sample that are awake.
  template <class Visit>
  void visit_awake(std::size_t stride, Visit visit) const {
    constexpr std::size_t ahead = 8;
    const Vec<Index> awake = awake_blocks(stride);
    for (std::size_t k = 0; k < awake.size(); ++k) {
      prefetch_answer(awake[std::min(k + ahead, awake.size() - 1)]);
      visit(awake[k], weight_of(awake[k], stride));
    }
  }
  /// The answer of the latest pass.
  Point point(PricedRows& state, unsigned threads);
  /// Forgets the answers, which would be a poor start for far other prices.
  void start_afresh();
  [[nodiscard]] bool is_wide() const { return shared.size() > most_rows_formed; }
  [[nodiscard]] bool is_core(std::size_t block) const { return states[block] == BlockState::in_core; }

  const Instance& instance;
  const BlockRows& rows;
  Ranks& ranks = instance.ranks();
  BlockLayout layout;
  BlockCosts costs;
  std::vector<Row> shared;  ///< only their sides
  Doubles reaches;          ///< how far each could move, if every entry crossed its range
  Doubles price_scales;     ///< what the price of each would have to change by to change a typical choice
  /// The first block of each tile. Samples and threads take whole tiles.
  Vec<Index> tiles;

  Vec<OwnRows> own;
  Doubles x, inverse_hessian;
  Doubles paid;  ///< for a curved entry, the price that its x answers
  Vec<BlockState> states;
  PriceRanges price_ranges;  ///< of the blocks at rest
  Doubles ridge_limits;      ///< up to which those hold
  PassSetting latest;
  /// Then a pass adds only its changes to the last one's sums.
  bool has_sums = false;

 private:
  void measure_shared_rows();
  [[nodiscard]] Vec<Index> awake_blocks(std::size_t stride) const;
  bool solve_due(const PassSetting& setting, const Doubles& prices, unsigned threads);

  SharedSums sums_;
  Doubles peaks_;  ///< of their sizes
};

}  // namespace sep::solvers
