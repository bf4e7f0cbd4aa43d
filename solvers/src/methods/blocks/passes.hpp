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

/// The blocks, and their answers to the latest prices.
struct Blocks {
  Blocks(const Instance& whole, const BlockRows& found);

  /// Solves the blocks at the state's prices, and sums the shared rows. False if some block has no answer.
  bool pass(const PassSetting& setting, PricedRows& state, unsigned threads);
  [[nodiscard]] EntryColumns entry_columns(const PassSetting& setting);
  /// Moves the point that a ridge pulls toward, and so wakes every block.
  void move_middle(Doubles middle);
  /// What a tile counts for in a sample; 0 if it is not in it.
  [[nodiscard]] double weight_of(std::size_t tile, std::size_t stride) const;
  /// Calls `visit(block, weight)` for the blocks of a sample that are awake.
  template <class Visit>
  void visit_awake(std::size_t stride, Visit visit) const {
    std::vector<Index> awake;
    for (std::size_t tile = 0; tile + 1 < tiles.size(); ++tile) {
      const double weight = weight_of(tile, stride);
      awake.clear();
      for (Index block = tiles[tile]; weight > 0 && block < tiles[tile + 1]; ++block) {
        if (states[block] != BlockState::awake) continue;
        awake.push_back(block);
        __builtin_prefetch(&inverse_hessian[layout.start[block]]);
        __builtin_prefetch(&layout.weights[0][layout.start[block]]);
        __builtin_prefetch(&layout.columns.start[layout.start[block]]);
        __builtin_prefetch(&own[block]);
      }
      for (const Index block : awake) visit(block, weight);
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
  /// The first block of each tile. A tile's entries are worked on together, while they are in the cache.
  Vec<Index> tiles;

  Vec<OwnRows> own;
  Doubles x, inverse_hessian;
  Doubles paid;  ///< for a curved entry, the price that its x answers
  Vec<BlockState> states;
  PriceRanges price_ranges;  ///< of the blocks at rest
  Doubles ridge_limits;      ///< up to which those hold
  PassSetting latest;
  /// Then a pass adds only its changes to the last one's sums. Whatever else changes an x must clear this.
  bool has_sums = false;

 private:
  void measure_shared_rows();
  bool solve_due(const PassSetting& setting, const Doubles& prices, unsigned threads);

  EntryColumns fixed_columns_{};
  SharedSums sums_;
  Doubles peaks_;  ///< of their sizes
};

}  // namespace sep::solvers
