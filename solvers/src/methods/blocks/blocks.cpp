#include "methods/blocks/blocks.hpp"

#include "methods/blocks/sifting.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr double first_ridge = 0.25;
constexpr double ridge_fall = 4;
constexpr double least_ridge = 1e-6;
/// A ridge below this that tears nearly as many blocks as the one before has met true ties.
constexpr double telling_ridge = 1e-2;
/// A sample is an eighth of the next, and has at least so many blocks for each that may be torn.
constexpr std::size_t sample_growth = 8;
constexpr std::size_t blocks_for_each_torn = 8;
constexpr std::size_t fewest_sampled_tiles = 16;
/// With this share of the blocks torn, the core costs less than more passes would. Its cost grows faster than its size.
constexpr double cheap_core_share = 0.03;
constexpr double largest_cheap_core = 8'000;
/// The rows' total error that is left under a ridge, for each share of the blocks that may be torn.
constexpr double whole_error_a_torn = 0.05;
constexpr double sample_error_a_torn = 0.3;
constexpr double error_a_ridge = 0.02;
/// Prices that leave a larger error are of no use.
constexpr double useful_error = 0.2;

class BlockMethod {
 public:
  BlockMethod(const Instance& instance, const BlockRows& rows, std::span<const double> warm_prices,
              const Control& control)
      : blocks_(instance, rows),
        dual_(blocks_, warm_prices, control),
        control_(control),
        few_torn_(rows.shared.size() + std::min(rows.shared.size(), most_rows_formed) + 100),
        block_count_(blocks_.ranks.count(rows.own_rows.size())),
        has_curves_(blocks_.ranks.any(!blocks_.costs.curved.empty())) {
    const std::size_t tiles = blocks_.ranks.count(blocks_.tiles.size());
    const auto fewest_tiles = static_cast<std::size_t>(blocks_.ranks.min(static_cast<double>(blocks_.tiles.size())));
    const auto suffices = [&](std::size_t stride) {
      return block_count_ / stride >= blocks_for_each_torn * few_torn_ && tiles / stride >= fewest_sampled_tiles &&
             fewest_tiles >= stride;
    };
    while (warm_prices.empty() && suffices(setting_.stride * sample_growth)) setting_.stride *= sample_growth;
    // Only a split instance may have next to no rows of its own, and then each variable counts as a block.
    if (setting_.stride == 1 && instance.split != nullptr) block_count_ = blocks_.ranks.count(blocks_.layout.blocks());
    if (!warm_prices.empty()) lower_ridge(ridge_fall * ridge_fall);
  }

  Point run(const SolveCore& solve_core, std::function<bool()> is_infeasible) {
    dual_.on_running_off(std::move(is_infeasible));
    const bool is_sampled = setting_.stride > 1;
    for (; setting_.stride > 1; setting_.stride /= sample_growth) {
      if (follow_ridge()) continue;
      dual_.restart(0);
      setting_.ridge = first_ridge;
    }
    // A sample's prices are near enough to skip a ridge that is all but gone.
    if (is_sampled && setting_.ridge <= ridge_fall * blocks_.costs.softest) lower_ridge(ridge_fall);
    const bool needs_core = follow_ridge() && (has_ridge() || dual_.error() > feasible_within);
    const std::size_t rounds =
        needs_core ? sift(blocks_, dual_, has_ridge() ? setting_.ridge : telling_ridge, control_, solve_core) : 0;
    Point point = blocks_.point(dual_.state(), control_.threads());
    point.steps = dual_.steps() + rounds;
    return point;
  }

 private:
  [[nodiscard]] bool has_ridge() const { return setting_.ridge > blocks_.costs.softest; }
  void lower_ridge(double factor) {
    if (has_ridge()) setting_.ridge = std::max(setting_.ridge / factor, blocks_.costs.softest);
  }

  /// A block that only the shared rows confine runs off until those have a price.
  bool find_start() {
    return std::ranges::any_of(std::array{1.0, 30.0, 1000.0}, [&](double scales) {
      dual_.restart(scales);
      return dual_.has_answer(setting_);
    });
  }

  /// Lowers the ridge for as long as the sample can tell the prices that closely.
  bool follow_ridge() {
    const bool is_whole = setting_.stride == 1;
    const auto sampled = static_cast<double>(block_count_) / static_cast<double>(setting_.stride);
    // So many blocks would choose otherwise at the prices of another sample. Torn ones bridge that.
    const double noise = is_whole ? 0 : std::sqrt(sampled * static_cast<double>(blocks_.shared.size()));
    // One rank solves the core, so there it must not grow with the model.
    const double cheap_core =
        is_whole && blocks_.instance.split == nullptr ? std::min(cheap_core_share * sampled, largest_cheap_core) : 0;
    const double enough_torn = std::max({static_cast<double>(few_torn_), noise, cheap_core});
    const double goal = (is_whole ? whole_error_a_torn : sample_error_a_torn) * enough_torn / sampled;
    const bool can_end =
        !is_whole || blocks_.costs.softest < (blocks_.is_wide() && !has_curves_ ? telling_ridge : stiff_enough);
    for (std::size_t torn_before = SIZE_MAX; !control_.should_stop(); lower_ridge(ridge_fall)) {
      // Without a core to follow, each ridge must be solved closely enough for the next.
      const double own_goal = can_end ? goal : std::min(goal, error_a_ridge * setting_.ridge);
      if (!dual_.climb(setting_, own_goal) && !(find_start() && dual_.climb(setting_, own_goal))) return false;
      if (is_whole && !has_ridge() && !dual_.climb(setting_, 0)) return false;
      const std::size_t torn = has_ridge() ? dual_.torn_blocks() : 0;
      // A sample may have too few entries in some row to meet it.
      if (is_whole && !(dual_.total_error() <= useful_error)) return false;
      if (!has_ridge()) break;
      const bool has_true_ties = setting_.ridge < telling_ridge && 10 * torn > 7 * std::min(torn_before, SIZE_MAX / 7);
      if (can_end && (static_cast<double>(torn) <= enough_torn || has_true_ties || setting_.ridge < least_ridge)) break;
      torn_before = torn;
    }
    return !control_.should_stop();
  }

  Blocks blocks_;
  BlockDual dual_;
  const Control& control_;
  std::size_t few_torn_;  ///< at an optimum, about one block is torn for each shared row
  std::size_t block_count_;
  bool has_curves_;
  PassSetting setting_{first_ridge};
};

}  // namespace

Point solve_blocks(const Instance& instance, const BlockRows& rows, std::span<const double> warm_prices,
                   const Control& control, const SolveCore& solve_core, std::function<bool()> is_infeasible) {
  return BlockMethod(instance, rows, warm_prices, control).run(solve_core, std::move(is_infeasible));
}

}  // namespace sep::solvers
