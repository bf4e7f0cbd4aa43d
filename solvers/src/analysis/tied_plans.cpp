#include "check/certificate.hpp"
#include "problem/instance.hpp"
#include "search/search.hpp"
#include "search/unit_steps.hpp"
#include "solvers/analysis.hpp"

namespace sep::solvers {
namespace {

/// Each plan that is tried takes a pass over the rows; this bounds all the passes together.
constexpr std::size_t most_plan_work = 1'000'000;
constexpr std::size_t most_to_match = 10'000;
/// Like variables whose values agree this well have nothing to trade.
constexpr double same_value_within = 1e-6;

struct UnitStep {
  double cost = 0;
  Index variable = 0;
};

class PlanTies {
 public:
  PlanTies(const Instance& instance, const Doubles& x)
      : instance_(instance), functions_(instance), x_(x), moving_(instance.size) {
    for (const Row& row : instance.rows) activities_.push_back(activity_of(row, x));
  }

  Ties run() {
    if (!instance_.integers.empty()) try_unit_moves();
    if (instance_.size <= most_to_match) try_swaps();
    Indices movers = where(instance_.size, [&](std::size_t j) { return moving_[j]; });
    return {!movers.empty(), std::move(movers)};
  }

 private:
  /// Among very large numbers, costs that agree to many digits can still differ by a whole unit's worth.
  [[nodiscard]] double slack(const UnitStep& step) const {
    return std::abs(x_[step.variable]) < 1e9 ? tied_within * std::abs(step.cost) : 0;
  }

  /// A quick look at only the linear rows of the two variables.
  [[nodiscard]] bool plainly_breaks_a_row(Index from, Index to) {
    const auto column = [&](Index j) { return j != no_index ? functions_.column(j) : std::span<const RowEntry>(); };
    const auto coefficient = [&](Index j, Index row) {
      const auto entry = std::ranges::lower_bound(column(j), row, {}, &RowEntry::row);
      return entry != column(j).end() && entry->row == row ? entry->coefficient : 0;
    };
    const auto breaks = [&](const RowEntry& entry) {
      ++work_;
      const Activity& activity = activities_[entry.row];
      const double change = coefficient(to, entry.row) - coefficient(from, entry.row);
      return std::abs(instance_.rows[entry.row].excess(activity.value() + change, 0)) >
             certified_within * (activity.size + std::abs(change));
    };
    return std::ranges::any_of(column(from), breaks) || std::ranges::any_of(column(to), breaks);
  }

  /// Moves one unit from `from` to `to`, either of which may be `no_index`.
  void try_move(Index from, Index to) {
    const auto is_known = [&](Index j) { return j == no_index || moving_[j]; };
    if (from == to || (is_known(from) && is_known(to)) || work_ > most_plan_work || plainly_breaks_a_row(from, to))
      return;
    work_ += instance_.size + instance_.nonzeros();
    Doubles other = x_;
    if (from != no_index) --other[from];
    if (to != no_index) ++other[to];
    if (!fit_of(instance_, other).is_beyond_doubt()) return;
    for (const Index j : {from, to}) {
      if (j != no_index) moving_[j] = true;
    }
  }

  void try_unit_moves() {
    std::array<double, 2> least{infinity, infinity};  // down, then up
    std::array<std::vector<UnitStep>, 2> steps;
    visit_steps(instance_, x_, {-1, 1}, [&](Index j, double way, double cost) {
      const bool is_unit = x_[j] + way >= instance_.lower[j] && x_[j] + way <= instance_.upper[j];
      if (!functions_.is_integer(j) || !is_unit || !std::isfinite(cost)) return;
      if (cost == 0) way > 0 ? try_move(no_index, j) : try_move(j, no_index);
      steps.at(way > 0 ? 1 : 0).push_back({cost, j});
      least.at(way > 0 ? 1 : 0) = std::min(least.at(way > 0 ? 1 : 0), cost);
    });
    auto& [downs, ups] = steps;
    std::erase_if(downs, [&](const UnitStep& step) { return step.cost + least[1] > slack(step); });
    std::erase_if(ups, [&](const UnitStep& step) { return step.cost + least[0] > slack(step); });
    std::ranges::stable_sort(ups, {}, &UnitStep::cost);
    std::size_t pairs = 0;
    for (const UnitStep& down : downs) {
      auto up = std::ranges::lower_bound(ups, -down.cost - slack(down), {}, &UnitStep::cost);
      for (; up != ups.end() && up->cost + down.cost <= slack(down) && ++pairs < most_plan_work; ++up)
        try_move(down.variable, up->variable);
    }
  }

  /// Variables that are alike in every way can trade places.
  void try_swaps() {
    const Vec<Index> next = symmetry_chains(functions_);
    std::vector<bool> seen(instance_.size);
    for (Index first = 0; first < instance_.size; ++first) {
      bool differ = false;
      for (Index j = first; j != no_index && !seen[j]; j = next[j]) {
        differ = differ || !nearly_equal(x_[j], x_[first], functions_.is_integer(j) ? 0 : same_value_within);
        seen[j] = true;
      }
      for (Index j = first; differ && j != no_index; j = next[j]) moving_[j] = true;
    }
  }

  const Instance& instance_;
  Functions functions_;
  const Doubles& x_;
  std::vector<Activity> activities_;
  std::vector<bool> moving_;
  std::size_t work_ = 0;
};

}  // namespace

Ties ties_among_plans(const Instance& instance, const Doubles& x) { return PlanTies(instance, x).run(); }

}  // namespace sep::solvers
