#include "methods/blocks/sifting.hpp"

#include "methods/blocks/core.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t most_sifting_rounds = 30;
/// A ridge toward the last point, which is slight enough to leave each block's choice to its costs.
constexpr double slight_ridge = 1e-7;
/// Shares of an entry's range: a move that is a change of choice, one that is only rounding, and one after which the
/// slight ridge has left no trace in the prices.
constexpr double telling_move = 0.05;
constexpr double idle_move = 1e-9;
constexpr double traceless_move = 1e-7;
/// What the ridge holds back of one move is an error after the next. From this error on, two rounds would do but for
/// that, so the first has a slighter ridge. Only the first, as rounding could move tied entries under it.
constexpr double nearing_error = 3e-4;
constexpr double slightest_ridge = 2e-10;
/// The core starts with the blocks that would be torn under a ridge so many times as large.
constexpr double widening = 2;
/// An answer of the core with no larger errors shows which blocks to take in, though it proves nothing.
constexpr double close_enough = 1e-6;
/// A price that is held back may go so many times as far in the next round.
constexpr double reach_growth = 4;
/// As shares of the model: beyond these, in one round or in all, solving it whole is quicker.
constexpr double largest_core_share = 0.35;
constexpr double largest_sifted_share = 2;
/// A split model cannot be solved whole, but its core has to fit on one rank.
constexpr std::size_t most_gathered_entries = 200'000;

class Sifter {
 public:
  Sifter(Blocks& blocks, BlockDual& dual, double ridge, const Control& control)
      : blocks_(blocks),
        dual_(dual),
        state_(dual.state()),
        control_(control),
        width_(widening * ridge),
        is_open_(blocks.x.size()) {
    for (std::size_t i = 0; i < blocks.shared.size(); ++i) reach_.push_back(width_ * blocks.price_scales[i]);
  }

  std::size_t run(const SolveCore& solve_core) {
    // Where most blocks are awake, a pass costs more than the rounds that a wider start would save.
    if ((!are_most_awake() && !blocks_.pass({width_}, state_, control_.threads())) || !sharpen(slight_ridge)) return 0;
    // If they stay so without the ridge, the Hessian foretells a longer move of the prices.
    const bool is_smooth = !blocks_.is_wide() && are_most_awake();
    for (double& reach : reach_) reach *= is_smooth ? reach_growth * reach_growth : 1;
    std::size_t rounds = 0;
    double sifted = 0;
    for (bool has_stalled = true; rounds < most_sifting_rounds && !control_.should_stop(); ++rounds) {
      if (has_stalled || !is_core_as_solved_) take_in_poor_responses();
      const std::size_t open = ranks_.count(open_entries_);
      const double share = static_cast<double>(open) / static_cast<double>(entries_);
      sifted += share;
      if (blocks_.instance.split != nullptr ? open > most_gathered_entries
                                            : share > largest_core_share || sifted > largest_sifted_share)
        break;
      const double error_before = dual_.error();
      if (!solve_round(solve_core)) break;
      const bool is_next_to_last = is_smooth && error_before > slight_ridge && error_before < nearing_error;
      if (!sharpen(is_next_to_last ? slightest_ridge : slight_ridge)) break;
      control_.report(name_of(Method::blocks), dual_.steps() + rounds, dual_.error());
      if (is_core_as_solved_ && dual_.error() <= feasible_within / 4 && largest_move_ <= traceless_move) break;
      has_stalled = !(dual_.error() < error_before / 2);
    }
    return rounds + 1;
  }

 private:
  [[nodiscard]] bool are_most_awake() const {
    const std::ptrdiff_t awake = std::ranges::count(blocks_.states, BlockState::awake);
    return ranks_.total(static_cast<double>(2 * awake - std::ssize(blocks_.states))) >= 0;
  }

  /// Solves the blocks outside the core as they are. Those that change their choice join it.
  bool sharpen(double ridge) {
    sharp_.ridge = ridge;
    before_ = blocks_.x;
    if (!blocks_.pass(sharp_, state_, control_.threads())) return false;
    largest_move_ = 0;
    for (Index block = 0; block < blocks_.layout.blocks(); ++block) {
      if (blocks_.is_core(block) ? has_entry_with_gain(block) : has_changed(block)) join_core(block);
    }
    largest_move_ = ranks_.max(largest_move_);
    is_core_as_solved_ = ranks_.all(is_core_as_solved_);
    return true;
  }

  [[nodiscard]] bool is_inside(std::size_t e, double x) const {
    return x != blocks_.layout.lower[e] && x != blocks_.layout.upper[e];
  }

  bool has_changed(Index block) {
    const BlockCosts& costs = blocks_.costs;
    bool found = false;
    for (std::size_t e = blocks_.layout.start[block]; e < blocks_.layout.start[block + 1]; ++e) {
      if (blocks_.x[e] == before_[e] || (costs.is_curved(e) && costs.firmness(e, width_) == 1)) continue;
      const double move = std::abs(blocks_.x[e] - before_[e]) / costs.range[e];
      largest_move_ = std::max(largest_move_, move);
      found =
          found || move > telling_move || (move > idle_move && is_inside(e, before_[e]) != is_inside(e, blocks_.x[e]));
    }
    return found;
  }

  /// For a line or a parabola on a bound: what leaving it would cost over its range, in units of the costs' scale.
  [[nodiscard]] double margin_of(Index block, std::size_t e) const {
    const BlockLayout& layout = blocks_.layout;
    const BlockCosts& costs = blocks_.costs;
    double margin = costs.slope[e] + costs.curvature[e] * blocks_.x[e] - layout.columns.dot(e, state_.prices.data());
    for (std::size_t r = 0; r < layout.most_own_rows; ++r) margin -= layout.weights[r][e] * blocks_.own[block][r].price;
    if (layout.lower[e] == layout.upper[e]) return infinity;
    return (blocks_.x[e] == layout.lower[e] ? margin : -margin) * costs.range[e] / costs.scale;
  }

  [[nodiscard]] bool has_entry_with_gain(Index block) const {
    for (std::size_t e = blocks_.layout.start[block]; e < blocks_.layout.start[block + 1]; ++e) {
      if (!is_open_[e] && margin_of(block, e) < 0) return true;
    }
    return false;
  }

  /// Entries that are far from a tie stay closed, as each would tie one more shared row to the block's others.
  void join_core(Index block) {
    blocks_.states[block] = BlockState::in_core;
    is_core_as_solved_ = false;
    for (std::size_t e = blocks_.layout.start[block]; e < blocks_.layout.start[block + 1]; ++e) {
      const bool is_near = blocks_.costs.is_curved(e) || blocks_.x[e] != before_[e] || is_inside(e, blocks_.x[e]) ||
                           margin_of(block, e) < width_;
      if (is_open_[e] || !is_near) continue;
      is_open_[e] = true;
      ++open_entries_;
    }
  }

  /// The response of a block with nearly straight costs would magnify the prices' rounding, and under many shared rows
  /// that of any block would be too dense.
  void take_in_poor_responses() {
    for (Index block = 0; block < blocks_.states.size(); ++block) {
      if (blocks_.states[block] != BlockState::awake) continue;
      const BlockHessian::Freedom freedom = dual_.hessian().freedom_of(block, stiff_enough);
      if (blocks_.is_wide() ? freedom.can_move : freedom.is_torn) join_core(block);
    }
  }

  bool solve_round(const SolveCore& solve_core) {
    const bool is_near = ranks_.all(std::exchange(is_core_as_solved_, true));
    dual_.hessian().assemble(sharp_);
    const BlockCore core(blocks_, is_open_, dual_.hessian().matrix(), state_, reach_);
    if (ranks_.all(core.instance().size == 0)) return true;
    const Answer answer = solve_core(core.instance(), is_near ? core.present() : Point{});
    // No prices within reach keep every open entry from running off.
    for (double& reach : reach_) reach *= answer.status == Status::unbounded ? reach_growth : 1;
    const Certificate& errors = answer.certificate;
    const bool is_close = answer.status == Status::stopped && std::max(errors.primal, errors.gap) < close_enough;
    is_core_as_solved_ = answer.status == Status::optimal;
    if (!is_core_as_solved_ && !is_close) return answer.status == Status::unbounded;
    core.take(answer);
    const Doubles trades = core.trades(answer);
    for (std::size_t i = 0; i < reach_.size(); ++i) {
      if (!(trades[i] > 0)) continue;
      reach_[i] *= reach_growth;
      is_core_as_solved_ = false;
    }
    return true;
  }

  Blocks& blocks_;
  BlockDual& dual_;
  PricedRows& state_;
  const Control& control_;
  Ranks& ranks_ = blocks_.ranks;
  std::size_t entries_ = ranks_.count(blocks_.x.size());
  PassSetting sharp_{slight_ridge, PassSetting::Anchor::last_point};
  double width_;
  Doubles reach_;              ///< how far each shared price may go in a round
  std::vector<bool> is_open_;  ///< for each entry
  std::size_t open_entries_ = 0;
  bool is_core_as_solved_ = false;
  Doubles before_;           ///< the latest pass
  double largest_move_ = 0;  ///< in it
};

}  // namespace

std::size_t sift(Blocks& blocks, BlockDual& dual, double ridge, const Control& control, const SolveCore& solve_core) {
  return Sifter(blocks, dual, ridge, control).run(solve_core);
}

}  // namespace sep::solvers
