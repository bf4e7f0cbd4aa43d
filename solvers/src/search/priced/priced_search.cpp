#include "search/priced/priced_search.hpp"

#include "search/priced/pareto.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// Prices are good enough when the bound can gain no more than this share of its distance from the limit.
constexpr double share_left_to_gain = 0.02;
/// The first aspiration, as a share of the gap; or with no plan, of the bound.
constexpr double first_share_of_gap = 1.0 / 32;
constexpr double first_share_of_bound = 1e-5;
constexpr std::size_t most_dive_nodes = 500;
/// These bound the stack and the memory of the path from the root.
constexpr std::size_t deepest_path = 2'000;
constexpr std::size_t most_options_on_path = 20'000'000;
/// A concave stretch is cut no nearer to an end than this share of it.
constexpr double least_cut_share = 0.1;

using Mix = std::vector<DualAscent::Part>;

/// How to split a node: one choice's options at an id, or one concave option's stretch at `cut`.
struct Branching {
  std::size_t position = 0;  ///< of the last option of the lower half
  double cut = not_a_number;
  double upper_share = 0;  ///< of the mix
  double score = 0;
};

class PricedSearch {
 public:
  PricedSearch(const Choices& choices, std::size_t work, Standing& standing, const Control& control)
      : choices_(choices), most_work_(work), standing_(standing), control_(control), ascent_(choices) {}

  void run() {
    Core root{choices_.options};
    root.cost += choices_.constant;
    settle_lone_points(root);
    ascend_fully(root, {}, ascent_.ceiling());
    const double bound = ascent_.bound();
    const PerRow prices = ascent_.prices();
    standing_.count_nodes(1);
    record(bound);
    if (!std::isfinite(bound) || standing_.is_settled()) return;
    const Mix mix = ascent_.mix(root);
    for (std::size_t k = 0; k < mix.size() && !standing_.is_settled(); ++k) try_plan(root, mix[k].picks);
    if (standing_.plan().empty()) dive(root, prices);
    double reach = std::isfinite(standing_.best()) ? first_share_of_gap * (standing_.best() - bound)
                                                   : first_share_of_bound * std::abs(bound);
    while (!standing_.is_settled() && !is_spent()) {
      std::tie(aspiration_, closed_) = std::pair(bound + reach, infinity);
      const bool is_last = aspiration_ >= std::min(standing_.cutoff(), ascent_.ceiling());
      explore(root, prices, bound);
      if (has_given_up_) return;
      record(closed_);
      if (is_last) return;
      reach = std::max(
          {(choices_.rows.size() == 1 ? 4 : 2) * reach, (1 + share_left_to_gain) * (closed_ - bound), nearly_zero});
    }
  }

 private:
  void record(double bound) {
    standing_.raise_bound(bound >= ascent_.ceiling() ? infinity : bound, method_);
    standing_.report(method_);
  }

  [[nodiscard]] double limit() const { return std::min({aspiration_, standing_.cutoff(), ascent_.ceiling()}); }

  [[nodiscard]] bool is_spent(std::size_t more_work = 0) const {
    return ascent_.work() + other_work_ + more_work > most_work_ || control_.should_stop();
  }

  void ascend_fully(const Core& core, const PerRow& prices, double limit) {
    const double share = share_left_to_gain * standing_.allowed_gap();
    ascent_.run(core, prices, limit, [&](double bound) { return share * std::abs(bound); });
  }

  void dive(const Core& root, const PerRow& prices) {
    last_dive_node_ = standing_.nodes() + most_dive_nodes;
    explore(root, prices, -infinity);
    std::tie(last_dive_node_, has_given_up_) = std::pair(0, false);
  }

  void settle_lone_points(Core& core) {
    std::size_t kept = 0;
    std::vector<Option>& options = core.options;
    for (std::size_t k = 0, previous = no_index; k < options.size(); ++k) {
      const Option option = options[k];
      const bool is_first = std::exchange(previous, option.choice) != option.choice;
      if (!is_first || !option.is_point() || (k + 1 < options.size() && options[k + 1].choice == option.choice)) {
        options[kept++] = option;
        continue;
      }
      settled_.push_back(option.id);
      core.cost += option.cost;
      core.cost_size += std::abs(option.cost);
      for (std::size_t i = 0; i < choices_.rows.size(); ++i) core.usage.at(i) += choices_.usage(option)[i];
    }
    options.resize(kept);
  }

  [[nodiscard]] Doubles settled_point() const {
    Doubles x(choices_.variables, 0.0);
    for (const Index id : settled_) choices_.apply(choices_.options[id], 0, x);
    return x;
  }

  void try_plan(const Core& core, std::span<const std::pair<Index, double>> picks) {
    Doubles x = settled_point();
    bool moves = false;
    for (const auto& [position, moved] : picks) {
      choices_.apply(core.options[position], moved, x);
      moves = moves || !core.options[position].is_point();
    }
    other_work_ += (moves ? 100 : 5) * choices_.variables;
    if (moves || picks.empty()) {
      standing_.complete(std::move(x));
    } else {
      standing_.offer(std::move(x));
    }
  }

  /// Drops the options whose reduced cost alone takes the bound past the limit.
  [[nodiscard]] Core narrowed(const Core& core) {
    Core rest{{}, core.cost, core.cost_size, core.usage};
    const double room = limit() - ascent_.bound();
    std::vector<double> bounds;
    for_choices(core.options, [&](std::size_t first, std::size_t end) {
      bounds.clear();
      for (std::size_t k = first; k < end; ++k)
        bounds.push_back(end - first > 1 ? priced(choices_, core.options[k], ascent_.prices()).bound : 0);
      const double least = std::ranges::min(bounds);
      for (std::size_t k = first; k < end; ++k) {
        const double reduced = (bounds[k - first] - least) * (1 - rounding);
        if (reduced >= room) {
          closed_ = std::min(closed_, ascent_.bound() + reduced);
        } else {
          rest.options.push_back(core.options[k]);
        }
      }
    });
    settle_lone_points(rest);
    return rest;
  }

  /// How much the plans of the mix differ in the choice that is `c`-th among the open ones.
  [[nodiscard]] Branching branching_at(const Core& core, const Mix& mix, std::size_t c) const {
    double position = 0;
    double x = 0;
    std::size_t low = core.options.size();
    std::size_t high = 0;
    for (const DualAscent::Part& part : mix) {
      position += part.share * part.picks[c].first;
      x += part.share * part.picks[c].second;
      low = std::min<std::size_t>(low, part.picks[c].first);
      high = std::max<std::size_t>(high, part.picks[c].first);
    }
    const Option& option = core.options[low];
    if (low == high) {
      if (option.is_point() || !option.arc.term->concave) return {};
      const double share = (x - option.from) / (option.to - option.from);
      const double chord = std::lerp(option.arc.at(option.from).value, option.arc.at(option.to).value, share);
      const double cut = std::lerp(option.from, option.to, clip(share, least_cut_share, 1 - least_cut_share));
      const bool is_inside = share > data_noise && share < 1 - data_noise && cut > option.from && cut < option.to;
      return {low, cut, share, is_inside ? option.arc.at(x).value - chord : 0};
    }
    Branching branching{std::clamp(static_cast<std::size_t>(position), low, high - 1)};
    for (const DualAscent::Part& part : mix)
      branching.upper_share += part.picks[c].first > branching.position ? part.share : 0;
    double distance = nearly_zero;
    const auto usage = [&](std::size_t k, std::size_t i) {
      const auto part = std::ranges::find(mix, k, [&](const DualAscent::Part& each) { return each.picks[c].first; });
      return choices_.usage(core.options[k])[i] + choices_.rates(core.options[k])[i] * part->picks[c].second;
    };
    for (std::size_t i = 0; i < choices_.rows.size(); ++i)
      distance += ascent_.weight(i) * std::abs(usage(high, i) - usage(low, i));
    branching.score = distance * std::max(std::min(branching.upper_share, 1 - branching.upper_share), epsilon);
    return branching;
  }

  /// Twins change together, so of several alike it takes the one at which the mix would stop.
  [[nodiscard]] Branching best_branching(const Core& core, const Mix& mix) const {
    std::vector<Branching> alike{{}};
    for (std::size_t c = 0; !mix.empty() && c < mix[0].picks.size(); ++c) {
      const Branching own = branching_at(core, mix, c);
      if (own.score > alike[0].score) alike.clear();
      if (alike.empty() || (own.score == alike[0].score && own.score > 0)) alike.push_back(own);
    }
    return alike[static_cast<std::size_t>(clip(alike[0].upper_share, 0, 1 - rounding) *
                                          static_cast<double>(alike.size()))];
  }

  /// Twins can swap places in any plan, so it is enough to search those in which none takes a later option than the one
  /// before it. Nothing if a choice is then left without options.
  [[nodiscard]] std::optional<Core> half_of(const Core& core, const Option& split, double cut, bool upper) const {
    Core half{{}, core.cost, core.cost_size, core.usage};
    const Index rank = split.id - choices_.first_option[split.choice];
    bool is_possible = true;
    for_choices(core.options, [&](std::size_t first, std::size_t end) {
      const Index c = core.options[first].choice;
      const bool follows = std::isnan(cut) &&
                           (c == split.choice || ((c < split.choice) == upper && choices_.are_twins(c, split.choice)));
      const std::size_t before = half.options.size();
      for (Option option : std::span(core.options).subspan(first, end - first)) {
        if (option.id == split.id && !std::isnan(cut)) (upper ? option.from : option.to) = cut;
        if (!follows || (option.id - choices_.first_option[c] > rank) == upper) half.options.push_back(option);
      }
      is_possible = is_possible && half.options.size() > before;
    });
    return is_possible ? std::optional(std::move(half)) : std::nullopt;
  }

  void run_pareto(const Core& core, double price) {
    method_ = Method::dynamic_programming;
    const ParetoResult result = best_by_pareto(
        choices_, core, price, limit(), [&](double cost) { return standing_.cutoff_for(cost); },
        [&](std::size_t work) { return is_spent(work); });
    other_work_ += result.work;
    closed_ = std::min(closed_, result.bound);
    has_given_up_ = result.bound == -infinity;
    if (result.plan.empty()) return;
    Doubles x = settled_point();
    for (const Option& option : result.plan) choices_.apply(option, 0, x);
    standing_.offer(std::move(x));
  }

  /// Where the mix is one plan, that is the node's best, and better prices should then close the node.
  Branching branching_for(const Core& core) {
    Mix mix = ascent_.mix(core);
    for (int attempt = 0; attempt < 2 && !mix.empty(); ++attempt) {
      if (const Branching branching = best_branching(core, mix); branching.score > 0) return branching;
      for (std::size_t c = 0; c < mix[0].picks.size(); ++c) {
        double x = 0;
        for (const DualAscent::Part& part : mix) x += part.share * part.picks[c].second;
        mix[0].picks[c].second = x;
      }
      if (attempt == 0) try_plan(core, mix[0].picks);
      if (attempt == 0) ascend_fully(core, PerRow(ascent_.prices()), limit());
      if (ascent_.bound() >= limit()) return {};
      mix = ascent_.mix(core);
    }
    const auto pair = std::ranges::adjacent_find(core.options, {}, &Option::choice);
    return pair == core.options.end()
               ? Branching{}
               : Branching{static_cast<std::size_t>(pair - core.options.begin()), not_a_number, 0, 1};
  }

  void explore(const Core& core, const PerRow& start, double inherited) {
    const bool is_diving = last_dive_node_ > 0;
    has_given_up_ = has_given_up_ || is_spent() || depth_ > deepest_path || options_on_path_ > most_options_on_path ||
                    (is_diving && (standing_.nodes() > last_dive_node_ || !standing_.plan().empty()));
    if (has_given_up_) return;
    standing_.count_nodes(1);
    standing_.report(method_);
    const double goal = limit();
    ascent_.run(core, start, goal, [&](double bound) {
      return share_left_to_gain * std::min(goal - bound, is_diving ? first_share_of_bound * std::abs(bound) : infinity);
    });
    const std::size_t mark = settled_.size();
    if (ascent_.bound() < limit()) {
      branch(core, std::max(inherited, ascent_.bound()));
    } else {
      closed_ = std::min(closed_, ascent_.bound());
    }
    settled_.resize(mark);
  }

  void branch(const Core& core, double bound) {
    const bool suits_pareto =
        choices_.rows.size() == 1 && last_dive_node_ == 0 && std::ranges::all_of(core.options, &Option::is_point);
    if (suits_pareto && !core.options.empty()) {
      const Core rest = narrowed(core);
      return rest.options.empty() ? explore(rest, PerRow(ascent_.prices()), bound)
                                  : run_pareto(rest, ascent_.prices()[0]);
    }
    const Branching branching = branching_for(core);
    bound = std::max(bound, ascent_.bound());
    if (branching.score <= 0 || ascent_.bound() >= limit()) {
      closed_ = std::min(closed_, bound);
      return;
    }
    const PerRow prices = ascent_.prices();
    const Option split = core.options[branching.position];
    const Core rest = narrowed(core);
    const bool is_open =
        std::ranges::binary_search(rest.options, split.choice, {}, &Option::choice) &&
        (std::isnan(branching.cut) || std::ranges::binary_search(rest.options, split.id, {}, &Option::id));
    ++depth_;
    options_on_path_ += 2 * rest.options.size();
    if (!is_open) explore(rest, prices, bound);
    for (const bool upper : {branching.upper_share > 0.5, branching.upper_share <= 0.5}) {
      const std::size_t mark = settled_.size();
      if (std::optional<Core> half = is_open ? half_of(rest, split, branching.cut, upper) : std::nullopt) {
        settle_lone_points(*half);
        explore(*half, prices, bound);
      }
      settled_.resize(mark);
    }
    options_on_path_ -= 2 * rest.options.size();
    --depth_;
  }

  const Choices& choices_;
  std::size_t most_work_;
  std::size_t other_work_ = 0;
  Standing& standing_;
  const Control& control_;
  DualAscent ascent_;
  Method method_ = Method::priced_search;
  double aspiration_ = infinity;
  double closed_ = infinity;  ///< the lowest bound of anything that this pass has set aside
  bool has_given_up_ = false;
  std::size_t last_dive_node_ = 0;  ///< 0 unless a first plan is being sought
  // Of the path to the node at hand.
  std::vector<Index> settled_;
  std::size_t depth_ = 0;
  std::size_t options_on_path_ = 0;
};

}  // namespace

void search_by_prices(const Choices& choices, std::size_t work, Standing& standing, const Control& control) {
  PricedSearch(choices, work, standing, control).run();
}

}  // namespace sep::solvers
