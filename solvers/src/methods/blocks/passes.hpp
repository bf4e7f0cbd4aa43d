#pragma once

#include "methods/blocks/rest.hpp"
#include "problem/ascent.hpp"

namespace sep::solvers {

/// With more shared rows than this, their Hessian is not formed.
inline constexpr std::size_t most_dense_shared_rows = 600;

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

/// The blocks, and their answers to the latest prices.
struct Blocks {
  Blocks(const Instance& whole, const BlockRows& found);

  /// Solves the blocks at the state's prices, and sums the shared rows. False if some block has no answer.
  bool pass(const PassSetting& setting, PricedRows& state, unsigned threads);
  /// What a tile counts for in a sample; 0 if it is not in it.
  [[nodiscard]] double weight_of(std::size_t tile, std::size_t stride) const;
  /// The answer of the latest pass.
  Point point(PricedRows& state, unsigned threads);
  [[nodiscard]] bool is_wide() const { return shared.size() > most_dense_shared_rows; }
  [[nodiscard]] bool is_core(std::size_t block) const { return states[block] == BlockState::in_core; }

  const Instance& instance;
  const BlockRows& rows;
  BlockLayout layout;
  BlockCosts costs;
  std::vector<Row> shared;  ///< only their sides
  /// The first block of each tile. A tile's entries are worked on together, while they are in the cache.
  Vec<Index> tiles;

  Vec<OwnRows> own;
  Doubles x, inverse_hessian;
  Doubles paid;  ///< for a curved entry, the price that its x answers
  Vec<BlockState> states;
  PriceRanges price_ranges;  ///< of the blocks at rest
  Doubles ridge_limits;      ///< up to which those hold
  PassSetting latest;
};

}  // namespace sep::solvers
