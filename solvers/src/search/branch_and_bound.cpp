#include "search/branch_and_bound.hpp"

#include "check/certificate.hpp"
#include "convex/convex.hpp"
#include "search/search.hpp"

namespace sep::solvers {
namespace {

/// Past this many bytes of waiting regions the search goes depth first, which stores one region a level.
constexpr std::size_t most_waiting_bytes = std::size_t{64} << 20U;
/// Whole numbers without bounds can be split for ever.
constexpr std::size_t deepest_split = 20'000;
/// A short search gains nothing from cutting ranges by reduced costs.
constexpr std::size_t nodes_before_reducing = 30;
/// Local solves come further apart as the search goes on, up to this many nodes.
constexpr std::size_t most_between_completions = 32;

Answer relaxed_root(const Functions& functions, const Control& control) {
  const Instance& instance = functions.instance();
  if (instance.convex) return solve_convex(instance, {}, control);
  const std::optional<Instance> relaxed = Relaxation(functions, {}).of({});
  return relaxed ? solve_convex(*relaxed, {}, control) : Answer{};
}

}  // namespace

TreeSearch::TreeSearch(const Functions& functions, Standing& standing, const Control& control)
    : instance_(functions.instance()),
      standing_(standing),
      control_(control),
      root_(relaxed_root(functions, control)),
      relaxation_(functions, instance_.integers.empty() ? Doubles() : root_.x),
      next_narrowing_(nodes_before_reducing + 4 * instance_.size) {
  approached_.bound = infinity;
  if (root_.status == Status::infeasible) return;
  double size = std::abs(instance_.constant);
  if (!root_.x.empty())
    visit_variables(instance_.costs, root_.x.data(),
                    [&](Index, const Derivatives& f) { size += finite_or(std::abs(f.value), 0); });
  if (!has_huge_integer(instance_, root_.x)) standing.widen_resolution(4 * rounding * size);
  dive_.push_back({finite_or(root_.bound, -infinity), {}, root_.prices});
  standing.raise_bound(dive_[0].bound, Method::branch_and_bound);
}

bool TreeSearch::run(std::size_t nodes) {
  const auto is_over = [&] { return runs_off_ || (dive_.empty() && waiting_.empty()); };
  for (const std::size_t start = nodes_; !is_over() && nodes_ - start < nodes && !control_.should_stop();) {
    if (nodes_ == next_narrowing_) narrow();
    const Task task = next_task();
    if (is_settled(task.bound)) {
      closed_bound_ = std::min(closed_bound_, task.bound);
    } else {
      explore(task);
      standing_.report(Method::branch_and_bound, lowest_bound());
    }
  }
  standing_.raise_bound(lowest_bound(), Method::branch_and_bound);
  return is_over();
}

/// It takes two linear programs a variable, so it waits until the tree has spent as much.
void TreeSearch::narrow() {
  constexpr int most_rounds = 10;
  next_narrowing_ *= 4;
  const double cutoff = standing_.cutoff();
  if (instance_.convex || std::isinf(cutoff)) return;
  closed_bound_ = std::min(closed_bound_, cutoff);
  for (int round = 0; round < most_rounds && relaxation_.narrow_all(cutoff, control_); ++round) {
  }
}

std::optional<Answer> TreeSearch::verdict() const {
  if (root_.status == Status::infeasible) return root_;
  if (runs_off_) return runs_off_;
  const double limit = approached_.bound;
  const double resolution = standing_.resolution();
  const bool is_best = limit < standing_.best() - 2 * resolution &&
                       limit - lowest_bound() <= standing_.allowed_gap() * std::abs(limit) + resolution;
  return is_best ? std::optional(approached_) : std::nullopt;
}

bool TreeSearch::is_settled(double bound) const {
  return bound > approached_.bound + standing_.resolution() || bound >= standing_.cutoff();
}

double TreeSearch::lowest_bound() const {
  double bound = std::min({closed_bound_, standing_.best(), waiting_.empty() ? infinity : waiting_.front().bound});
  for (const Task& task : dive_) bound = std::min(bound, task.bound);
  return bound;
}

TreeSearch::Task TreeSearch::next_task() {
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

void TreeSearch::put_off(Task task) {
  if (waiting_bytes_ > most_waiting_bytes) return dive_.push_back(std::move(task));
  waiting_bytes_ += task.bytes();
  waiting_.push_back(std::move(task));
  std::push_heap(waiting_.begin(), waiting_.end());
}

/// The relaxed point is a plan if it is whole where it must be, and still meets the rows when made exactly so. If not,
/// a plan may lie near it.
void TreeSearch::consider(const Answer& relaxed) {
  Doubles x = relaxed.x;
  bool is_whole = true;
  for (std::size_t k = 0; k < instance_.integers.size(); ++k) {
    double& value = x[instance_.integers[k]];
    is_whole = is_whole && std::abs(value - std::round(value)) <= whole_within;
    value = std::round(value) + 0.0;
  }
  const bool is_certified = instance_.convex && relaxed.status == Status::optimal && x == relaxed.x;
  if ((is_whole && standing_.offer(x, is_certified)) || nodes_ < next_completion_ || relaxed.kind == Proof::asymptote)
    return;
  next_completion_ = nodes_ + std::min(1 + nodes_ / 2, most_between_completions);
  standing_.complete(relaxed.x);
}

/// A relaxation that runs off over no break means that the instance does too, provided that the region has a plan.
std::vector<Region> TreeSearch::follow_ray(const Task& task, Answer& relaxed, double& bound) {
  std::vector<Region> halves = relaxation_.split_endless(task.region, relaxed.proof);
  if (!halves.empty()) return halves;
  const Answer found = solve_global(without_costs(relaxation_.confined()), control_.quiet());
  if (found.status == Status::infeasible) bound = infinity;
  if (!found.x.empty()) runs_off_ = std::move(relaxed);
  return {};
}

std::vector<Region> TreeSearch::halves_of(const Task& task, Answer& relaxed, double& bound) {
  if (relaxed.kind == Proof::ray) return follow_ray(task, relaxed, bound);
  if (relaxed.x.empty()) return relaxation_.split_endless(task.region, {});
  relaxed.x = relaxation_.inside(std::move(relaxed.x));
  consider(relaxed);
  if (is_settled(bound) || task.depth >= deepest_split) return {};
  std::vector<Region> halves = relaxation_.split(task.region, relaxed);
  if (halves.empty() && relaxed.status == Status::stopped) halves = relaxation_.split_at_jump(task.region, relaxed.x);
  if (!halves.empty()) return halves;
  if (relaxed.kind == Proof::asymptote) {
    halves = relaxation_.split_endless(task.region, relaxed.proof);
    if (halves.empty()) halves = relaxation_.split_whole(task.region, relaxed.x, relaxed.proof);
    if (halves.empty() && relaxed.bound < approached_.bound) approached_ = relaxed;
  } else if (has_huge_integer(instance_, relaxed.x)) {
    const auto [objective, doubt] = valuation_of(instance_, relaxed.x);
    if (relaxation_.is_one_point()) bound = standing_.misses_by_a_step(relaxed.x) ? infinity : objective - doubt;
    return relaxation_.split_whole(task.region, relaxed.x, Doubles(instance_.size, 0.0));
  } else {
    standing_.complete(relaxed.x);
  }
  if (halves.empty()) standing_.widen_resolution(relaxed.resolution);
  return halves;
}

void TreeSearch::explore(const Task& task) {
  ++nodes_;
  standing_.count_nodes(1);
  const std::optional<Instance> relaxation = relaxation_.of(task.region);
  Answer relaxed = relaxation ? solve_convex(*relaxation, task.prices, control_.quiet()) : Answer{};
  if (relaxed.status == Status::infeasible) return;
  // A dual value is a bound whether or not the relaxation was solved.
  double bound = std::fmax(relaxed.bound, task.bound);
  std::vector<Region> halves = halves_of(task, relaxed, bound);
  if (halves.empty()) {
    closed_bound_ = std::min(closed_bound_, bound);
    return;
  }
  if (nodes_ > nodes_before_reducing && relaxed.kind == Proof::dual_bound && std::isfinite(standing_.cutoff())) {
    relaxation_.reduce(halves, *relaxation, relaxed, standing_.cutoff() - relaxed.bound);
    closed_bound_ = std::min(closed_bound_, standing_.cutoff());
  }
  put_off({bound, std::move(halves[1]), relaxed.prices, task.depth + 1});
  Task first{bound, std::move(halves[0]), relaxed.prices, task.depth + 1};
  // Diving finds plans, but one that has none to show after long may be heading nowhere.
  const bool keeps_diving = (task.depth + 1) % (20 + 2 * instance_.size) != 0;
  keeps_diving ? dive_.push_back(std::move(first)) : put_off(std::move(first));
}

}  // namespace sep::solvers
