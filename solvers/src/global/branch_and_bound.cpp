#include <numeric>

#include "certificate/certificate.hpp"
#include "convex.hpp"
#include "global/global.hpp"
#include "global/relaxation.hpp"

namespace sep::solvers {
namespace {

constexpr std::string_view search_method = "branch and bound";
/// Past this many bytes of waiting regions the search goes depth first, which stores one region a level.
constexpr std::size_t most_waiting_bytes = std::size_t{64} << 20U;
/// Whole numbers without bounds can be split for ever.
constexpr std::size_t deepest_split = 20'000;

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
    best_.objective = infinity;
    best_.method = search_method;
    double size = std::abs(instance.constant);
    if (!root.x.empty())
      visit_variables(instance.costs, root.x.data(),
                      [&](Index, const Derivatives& f) { size += finite_or(std::abs(f.value), 0); });
    noise_ = 4 * rounding * size;
    dive_.push_back({root.status == Status::optimal ? root.objective : -infinity, {}, root.prices});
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
  [[nodiscard]] double gap_to(double bound) const {
    const double open = best_.objective - bound - noise_;
    return std::isinf(best_.objective) ? infinity : open <= 0 ? 0 : open / std::abs(best_.objective);
  }
  [[nodiscard]] bool is_settled(double bound) const { return gap_to(bound) <= control_.gap() * (1 - 1e-6); }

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
      const double noise = steps_[i] == std::floor(steps_[i]) ? 0 : activity.noise;
      if (std::abs(instance_.rows[i].excess(activity.value, 0)) > steps_[i] / 2 + noise) return true;
    }
    return false;
  }

  /// Keeps the relaxed point as a plan if it is whole where it must be, and still meets the rows when made exactly so.
  void consider(Doubles x) {
    for (std::size_t k = 0; k < instance_.integers.size(); ++k) {
      double& value = x[instance_.integers[k]];
      if (std::abs(value - std::round(value)) > 1e-9) return;
      value = std::round(value) + 0.0;
    }
    const double objective = objective_at(instance_, x.data());
    if (!(objective < best_.objective) || primal_error(instance_, x) > 1e-12 || misses_by_a_step(x)) return;
    best_.x = std::move(x);
    best_.objective = objective;
  }

  void explore(const Task& task) {
    ++best_.steps;
    const Answer relaxed = solve_convex(relaxation_.of(task.region), task.prices, control_.quiet());
    if (relaxed.status == Status::infeasible) return;
    // A relaxation without a certificate proves nothing, so the region keeps its parent's bound.
    const double bound = relaxed.status == Status::optimal ? std::max(relaxed.objective, task.bound) : task.bound;
    if (!relaxed.x.empty()) consider(relaxed.x);
    std::vector<Region> halves;
    if (!relaxed.x.empty() && !is_settled(bound) && task.depth < deepest_split)
      halves = relaxation_.split(task.region, relaxed.x);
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
    control_.report({search_method, best_.steps, 0, gap_to(bound),
                     best_.x.empty() ? std::nullopt : std::optional(best_.objective), bound});
  }

  Answer finish() {
    const double bound = lowest_bound();
    if (bound == infinity) {
      std::vector<Index> rows(instance_.rows.size());
      std::iota(rows.begin(), rows.end(), 0);
      return no_whole_point(instance_, std::move(rows));
    }
    if (!best_.x.empty()) polish_locally(instance_, costs_, best_, control_);
    best_.bound = std::min(bound, best_.objective);
    if (best_.x.empty()) return std::move(best_);
    best_.certificate = {primal_error(instance_, best_.x), not_a_number, gap_to(bound)};
    const bool proved = best_.certificate.gap <= control_.gap() && best_.certificate.primal <= certified_within;
    best_.status = proved ? Status::optimal : Status::stopped;
    return std::move(best_);
  }

  const Instance& instance_;
  const CostLookup& costs_;
  const Control& control_;
  Doubles steps_;
  Relaxation relaxation_;
  Answer best_;
  double noise_ = 0;                ///< the rounding in an objective
  double closed_bound_ = infinity;  ///< the lowest bound of a region that was not split
  std::vector<Task> dive_;
  std::vector<Task> waiting_;  ///< a heap, lowest bound first
  std::size_t waiting_bytes_ = 0;
};

/// A relaxation that runs off means that the instance does too, provided that it has a whole point at all.
Answer confirm_unbounded(Instance instance, Answer ray, const Control& control) {
  if (instance.integers.empty()) return ray;
  instance.costs = {linear_term(Indices::run(0, instance.size), 0)};
  instance.convex = true;
  Answer found = branch_and_bound(instance, control.quiet());
  return !found.x.empty() ? ray : found.status == Status::infeasible ? found : Answer{};
}

}  // namespace

Answer branch_and_bound(const Instance& instance, const Control& control) {
  const CostLookup costs(instance);
  Answer root = solve_convex(instance.convex ? instance : Relaxation(instance, costs, {}).of({}), {}, control);
  if (root.status == Status::infeasible) return root;
  if (root.status == Status::unbounded) return confirm_unbounded(instance, std::move(root), control);
  return TreeSearch(instance, costs, root, control).run();
}

}  // namespace sep::solvers
