#include <numeric>

#include "check/certificate.hpp"
#include "convex/convex.hpp"
#include "search/relaxation.hpp"
#include "search/search.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// Past this many bytes of waiting regions the search goes depth first, which stores one region a level.
constexpr std::size_t most_waiting_bytes = std::size_t{64} << 20U;
/// Whole numbers without bounds can be split for ever.
constexpr std::size_t deepest_split = 20'000;
/// A region is closed a little inside the gap, so that rounding cannot put the final gap outside it.
constexpr double share_of_gap_used = 1 - 1e-6;

/// From here up, the rounding of a bound can be more than one whole unit is worth, so it excuses no gap.
constexpr double huge_integer = 1e11;

bool has_huge_integer(const Instance& instance, const Doubles& x) {
  for (std::size_t k = 0; !x.empty() && k < instance.integers.size(); ++k) {
    if (std::abs(x[instance.integers[k]]) >= huge_integer) return true;
  }
  return false;
}

/// A plan's objective, and how far the rounding of the costs' own numbers may have moved it.
struct Valuation {
  double objective = 0;
  double doubt = 0;
};

/// Beside huge integers no digit may be taken for noise, so a constant that is not exact counts against the plan.
Valuation valuation_of(const Instance& instance, const Doubles& x) {
  if (!has_huge_integer(instance, x)) return {objective_of(instance, x)};
  const auto rounding_in = [](double number) { return is_exactly_whole(number) ? 0 : epsilon * std::abs(number); };
  PreciseSum total;
  double doubt = rounding_in(instance.constant);
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      if (!term.covers(k, x[term.variables[k]])) continue;
      total += term.jet(k, x[term.variables[k]]).value;
      doubt += rounding_in(term.offset[k]) + rounding_in(term.slope[k]) * std::abs(x[term.variables[k]]);
    }
  }
  total += instance.constant;
  return {static_cast<double>(total.value()), doubt};
}

struct Task {
  double bound = -infinity;
  Region region;
  Doubles prices;  ///< the parent's, as a warm start
  std::size_t depth = 0;

  [[nodiscard]] std::size_t bytes() const {
    return sizeof(Task) + region.size() * sizeof(Limit) + prices.size() * sizeof(double);
  }
  bool operator<(const Task& other) const { return bound > other.bound; }
};

class TreeSearch {
 public:
  TreeSearch(const Instance& instance, const CostLookup& costs, const Answer& root, const Control& control)
      : instance_(instance),
        costs_(costs),
        control_(control),
        steps_(row_steps(instance)),
        relaxation_(instance, costs, instance.integers.empty() ? Doubles() : root.x) {
    best_.objective = approached_.bound = infinity;
    best_.method = Method::branch_and_bound;
    double size = std::abs(instance.constant);
    if (!root.x.empty())
      visit_variables(instance.costs, root.x.data(),
                      [&](Index, const Derivatives& f) { size += finite_or(std::abs(f.value), 0); });
    resolution_ = has_huge_integer(instance, root.x) ? 0 : 4 * rounding * size;
    dive_.push_back({finite_or(root.bound, -infinity), {}, root.prices});
  }

  Answer run() {
    while (!(dive_.empty() && waiting_.empty()) && !control_.should_stop()) {
      const Task task = next_task();
      if (is_settled(task.bound)) {
        closed_bound_ = std::min(closed_bound_, task.bound);
      } else {
        explore(task);
        report();
      }
    }
    return finish();
  }

 private:
  [[nodiscard]] double allowed_gap() const { return std::max(control_.gap(), certified_within); }
  [[nodiscard]] double gap_to(double bound) const {
    if (std::isinf(best_.objective)) return infinity;
    return relative_gap(best_.objective - bound, best_.objective, resolution_, allowed_gap());
  }

  /// Whether a region with this bound can hold nothing worth finding.
  [[nodiscard]] bool is_settled(double bound) const {
    constexpr double most_lost_to_rounding = 1e-6;
    if (bound > approached_.bound + resolution_) return true;
    const double best = best_.objective;
    // Where large terms cancel, whole numbers can still tell plans apart that the rounding of a bound cannot.
    const bool is_blurred = instance_.integers.empty() || std::abs(best) <= resolution_;
    const double blur = is_blurred ? resolution_ : std::min(resolution_, most_lost_to_rounding * std::abs(best));
    return std::isfinite(best) && best - bound <= std::max(control_.gap() * share_of_gap_used * std::abs(best), blur);
  }

  [[nodiscard]] double lowest_bound() const {
    double bound = std::min({closed_bound_, best_.objective, waiting_.empty() ? infinity : waiting_.front().bound});
    for (const Task& task : dive_) bound = std::min(bound, task.bound);
    return bound;
  }

  Task next_task() {
    if (dive_.empty()) {
      std::pop_heap(waiting_.begin(), waiting_.end());
      waiting_bytes_ -= waiting_.back().bytes();
      dive_.push_back(std::move(waiting_.back()));
      waiting_.pop_back();
    }
    Task task = std::move(dive_.back());
    dive_.pop_back();
    return task;
  }

  void put_off(Task task) {
    if (waiting_bytes_ > most_waiting_bytes) return dive_.push_back(std::move(task));
    waiting_bytes_ += task.bytes();
    waiting_.push_back(std::move(task));
    std::push_heap(waiting_.begin(), waiting_.end());
  }

  /// Among very large whole numbers, a whole unit is a smaller share than any relative test can see.
  [[nodiscard]] bool misses_by_a_step(const Doubles& x) const {
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (steps_[i] == 0) continue;
      const Activity activity = activity_of(instance_.rows[i], x);
      const double noise =
          steps_[i] == std::floor(steps_[i]) ? 0 : activity.noise() + rounding * instance_.rows[i].constants;
      if (std::abs(instance_.rows[i].excess(activity.value(), 0)) > steps_[i] / 2 + noise) return true;
    }
    return false;
  }

  /// Keeps the relaxed point as a plan if it is whole where it must be, and still meets the rows when made exactly so.
  void consider(const Answer& relaxed) {
    Doubles x = relaxed.x;
    for (std::size_t k = 0; k < instance_.integers.size(); ++k) {
      double& value = x[instance_.integers[k]];
      if (std::abs(value - std::round(value)) > whole_within) return;
      value = std::round(value) + 0.0;
    }
    const double objective = valuation_of(instance_, x).objective;
    if (!(objective < best_.objective) || misses_by_a_step(x)) return;
    if (!(relaxed.status == Status::optimal && x == relaxed.x) && !fit_of(instance_, x).proves_feasible()) return;
    best_.x = std::move(x);
    best_.objective = objective;
  }

  void explore(const Task& task) {
    ++best_.steps;
    Answer relaxed = solve_convex(relaxation_.of(task.region), task.prices, control_.quiet());
    if (relaxed.status == Status::infeasible) return;
    // A dual value is a bound whether or not the relaxation was solved.
    double bound = std::fmax(relaxed.bound, task.bound);
    if (!relaxed.x.empty()) consider(relaxed);
    std::vector<Region> halves;
    if (!relaxed.x.empty() && !is_settled(bound) && task.depth < deepest_split) {
      halves = relaxation_.split(task.region, relaxed.x);
      if (halves.empty() && relaxed.kind == Proof::asymptote) {
        halves = relaxation_.split_whole(task.region, relaxed.x, relaxed.proof);
        if (halves.empty() && relaxed.bound < approached_.bound) approached_ = relaxed;
      }
      if (halves.empty() && has_huge_integer(instance_, relaxed.x) && relaxed.kind != Proof::asymptote) {
        halves = relaxation_.split_whole(task.region, relaxed.x, Doubles(instance_.size, 0.0));
        const auto [objective, doubt] = valuation_of(instance_, relaxed.x);
        if (relaxation_.is_one_point()) bound = misses_by_a_step(relaxed.x) ? infinity : objective - doubt;
      } else if (halves.empty()) {
        resolution_ = std::max(resolution_, relaxed.resolution);
      }
    }
    if (halves.empty()) {
      closed_bound_ = std::min(closed_bound_, bound);
      return;
    }
    put_off({bound, std::move(halves[1]), relaxed.prices, task.depth + 1});
    Task first{bound, std::move(halves[0]), relaxed.prices, task.depth + 1};
    // Diving finds plans, but one that has none to show after long may be heading nowhere.
    const bool keeps_diving = (task.depth + 1) % (20 + 2 * instance_.size) != 0;
    keeps_diving ? dive_.push_back(std::move(first)) : put_off(std::move(first));
  }

  void report() const {
    const double bound = lowest_bound();
    control_.report({name_of(Method::branch_and_bound), best_.steps, 0, gap_to(bound),
                     best_.x.empty() ? std::nullopt : std::optional(best_.objective), bound});
  }

  Answer finish() {
    const double bound = lowest_bound();
    if (bound == infinity) {
      std::vector<Index> rows(instance_.rows.size());
      std::iota(rows.begin(), rows.end(), 0);
      return no_whole_point(instance_, std::move(rows));
    }
    const double limit = approached_.bound;
    if (limit < best_.objective - 2 * resolution_ && limit - bound <= allowed_gap() * std::abs(limit) + resolution_)
      return std::move(approached_);
    if (!best_.x.empty()) polish_locally(instance_, costs_, best_, control_);
    best_.bound = std::min(bound, best_.objective);
    if (best_.x.empty()) return std::move(best_);
    best_.certificate = {fit_of(instance_, best_.x).primal, not_a_number, gap_to(bound)};
    if (best_.certificate.gap <= allowed_gap() && best_.certificate.primal <= feasible_within)
      std::tie(best_.status, best_.kind) = std::pair(Status::optimal, Proof::search);
    return std::move(best_);
  }

  const Instance& instance_;
  const CostLookup& costs_;
  const Control& control_;
  Doubles steps_;
  Relaxation relaxation_;
  Answer best_;
  Answer approached_;               ///< of the best region whose bound its whole points approach and never reach
  double resolution_ = 0;           ///< see Assessment
  double closed_bound_ = infinity;  ///< the lowest bound of a region that was not split
  std::vector<Task> dive_;
  std::vector<Task> waiting_;  ///< a heap, lowest bound first
  std::size_t waiting_bytes_ = 0;
};

/// A relaxation that runs off means that the instance does too, provided that it has a whole point at all.
Answer confirm_unbounded(const Instance& instance, Answer ray, const Control& control) {
  if (instance.integers.empty()) return ray;
  Answer found = branch_and_bound(without_costs(instance), control.quiet());
  return !found.x.empty() ? ray : found.status == Status::infeasible ? found : Answer{};
}

}  // namespace

Answer branch_and_bound(const Instance& instance, const Control& control) {
  const CostLookup costs(instance);
  Answer root = solve_convex(instance.convex ? instance : Relaxation(instance, costs, {}).of({}), {}, control);
  if (root.status == Status::infeasible) return root;
  const Stopwatch clock;
  std::vector<Attempt> attempts = std::move(root.attempts);
  Answer answer = root.kind == Proof::ray ? confirm_unbounded(instance, std::move(root), control)
                                          : TreeSearch(instance, costs, root, control).run();
  attempts.push_back(attempt_behind(answer, "branch and bound", clock, control));
  answer.attempts = std::move(attempts);
  return answer;
}

}  // namespace sep::solvers
