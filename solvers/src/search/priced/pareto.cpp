#include "search/priced/pareto.hpp"

#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// These bound the memory, at about 400 MB.
constexpr std::size_t most_states = 2'000'000;
constexpr std::size_t most_changes = 30'000'000;

/// The row is turned so that it has an upper side; its price is then usually below 0.
class ParetoSearch {
 public:
  ParetoSearch(const Choices& choices, const Core& core, double price, double limit)
      : choices_(choices),
        core_(core),
        sign_(std::isinf(choices.upper[0]) ? -1 : 1),
        price_(sign_ * price),
        lower_(sign_ > 0 ? choices.lower[0] : -choices.upper[0]),
        upper_(sign_ > 0 ? choices.upper[0] : -choices.lower[0]),
        slack_(2 * rounding * choices.sizes[0]),
        limit_(limit) {}

  ParetoResult run(const std::function<double(double)>& cutoff_for,
                   const std::function<bool(std::size_t)>& should_stop) {
    start();
    for (std::size_t s = 0;; ++s) {
      for (const State& state : states_) {
        if (state.cost >= best_.cost || state.weight > upper_ + slack_ || state.weight < lower_ - slack_) continue;
        best_ = state;
        limit_ = std::min(limit_, cutoff_for(state.cost));
      }
      if (s == stages_.size() || states_.empty()) break;
      if (should_stop(result_.work) || states_.size() > most_states || changes_.size() > most_changes)
        return finish(-infinity);
      extend(s);
    }
    return finish(std::min(closed_, best_.cost - noise_));
  }

 private:
  struct State {
    double weight = 0, cost = infinity;
    Index change = no_index;  ///< the last that led here from the starting plan
  };
  struct Change {
    Index earlier, stage, option;
  };
  /// A choice. Its other options add weight at no less than `dearer` a unit, and shed it at no more than `cheaper`.
  struct Stage {
    std::size_t first, end, start;
    double cheaper = -infinity, dearer = infinity;
  };

  [[nodiscard]] double weight_of(std::size_t k) const { return sign_ * choices_.usage(core_.options[k])[0]; }
  [[nodiscard]] double cost_of(std::size_t k) const { return core_.options[k].cost; }

  void start() {
    Sum cost = core_.cost;
    Sum weight;
    weight += sign_ * core_.usage[0].value();
    double size = core_.cost_size + std::abs(price_) * choices_.sizes[0];
    for_choices(core_.options, [&](std::size_t first, std::size_t end) {
      Stage& stage = stages_.emplace_back(Stage{first, end, first});
      const auto net = [&](std::size_t k) { return std::pair(cost_of(k) - price_ * weight_of(k), cost_of(k)); };
      for (std::size_t k = first; k < end; ++k) stage.start = net(k) < net(stage.start) ? k : stage.start;
      for (std::size_t k = first; k < end; ++k) {
        const double added = weight_of(k) - weight_of(stage.start);
        const double rate = (cost_of(k) - cost_of(stage.start)) / added;
        if (added > 0) stage.dearer = std::min(stage.dearer, std::max(rate, price_));
        if (added < 0) stage.cheaper = std::max(stage.cheaper, std::min(rate, price_));
        size += std::abs(cost_of(k));
      }
      cost += cost_of(stage.start);
      weight += weight_of(stage.start);
    });
    noise_ = 2 * rounding * size;
    std::ranges::stable_sort(stages_, {},
                             [&](const Stage& s) { return std::min(s.dearer - price_, price_ - s.cheaper); });
    // From here on, each stage's rates are those of all the stages from it on.
    for (std::size_t s = stages_.size(); s-- > 1;) {
      stages_[s - 1].cheaper = std::max(stages_[s - 1].cheaper, stages_[s].cheaper);
      stages_[s - 1].dearer = std::min(stages_[s - 1].dearer, stages_[s].dearer);
    }
    states_ = {{weight.value(), cost.value()}};
  }

  /// The least that the later stages can add to a state's cost, if they are to bring it within the sides.
  [[nodiscard]] double least_added(double weight, double cheaper, double dearer) const {
    const double least = lower_ - slack_ - weight;
    const double most = upper_ + slack_ - weight;
    const auto added = [&](double move) { return times(move, move > 0 ? dearer : cheaper); };
    return added(dearer < 0 ? most : cheaper > 0 ? least : clip(0, least, most));
  }

  void extend(std::size_t s) {
    const Stage& stage = stages_[s];
    const double cheaper = s + 1 < stages_.size() ? stages_[s + 1].cheaper : -infinity;
    const double dearer = s + 1 < stages_.size() ? stages_[s + 1].dearer : infinity;
    const auto survives = [&](const State& state) {
      const double bound = state.cost + least_added(state.weight, cheaper, dearer) - noise_;
      if (bound >= limit_) closed_ = std::min(closed_, bound);
      return bound < limit_;
    };
    next_.clear();
    std::ranges::copy_if(states_, std::back_inserter(next_), survives);
    for (std::size_t k = stage.first; k < stage.end; ++k) {
      if (k == stage.start) continue;
      const double added_weight = weight_of(k) - weight_of(stage.start);
      const double added_cost = cost_of(k) - cost_of(stage.start);
      merged_.clear();
      auto kept = next_.begin();
      for (const State& old : states_) {
        const State state{old.weight + added_weight, old.cost + added_cost, to_index(changes_.size())};
        if (!survives(state)) continue;
        for (; kept != next_.end() && std::pair(kept->weight, kept->cost) <= std::pair(state.weight, state.cost);
             ++kept)
          append(*kept);
        if (append(state)) changes_.push_back({old.change, to_index(s), to_index(k)});
      }
      for (; kept != next_.end(); ++kept) append(*kept);
      std::swap(next_, merged_);
      result_.work += 1 + states_.size();
    }
    std::swap(states_, next_);
  }

  /// States come in order of weight. A lighter one that costs no more is better, unless the row has two sides.
  bool append(const State& state) {
    const bool is_dominated = !merged_.empty() && merged_.back().cost <= state.cost &&
                              (std::isinf(lower_) || merged_.back().weight == state.weight);
    if (!is_dominated) merged_.push_back(state);
    return !is_dominated;
  }

  ParetoResult finish(double bound) {
    result_.bound = bound;
    if (best_.cost == infinity) return std::move(result_);
    for (const Stage& stage : stages_) result_.plan.push_back(core_.options[stage.start]);
    for (Index c = best_.change; c != no_index; c = changes_[c].earlier)
      result_.plan[changes_[c].stage] = core_.options[changes_[c].option];
    return std::move(result_);
  }

  const Choices& choices_;
  const Core& core_;
  double sign_, price_, lower_, upper_;
  double slack_;      ///< the rounding of a weight
  double noise_ = 0;  ///< and of a cost
  double limit_;
  double closed_ = infinity;  ///< the lowest bound of a state that was dropped
  std::vector<Stage> stages_;
  std::vector<State> states_, next_, merged_;
  std::vector<Change> changes_;
  State best_;
  ParetoResult result_;
};

}  // namespace

ParetoResult best_by_pareto(const Choices& choices, const Core& core, double price, double limit,
                            const std::function<double(double)>& cutoff_for,
                            const std::function<bool(std::size_t)>& should_stop) {
  return ParetoSearch(choices, core, price, limit).run(cutoff_for, should_stop);
}

}  // namespace sep::solvers
