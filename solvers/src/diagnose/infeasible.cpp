#include "diagnose/infeasible.hpp"

#include "check/certificate.hpp"
#include "diagnose/auxiliary.hpp"
#include "diagnose/greatest_activity.hpp"
#include "methods/simplex/simplex.hpp"
#include "presolve/kink_splitting.hpp"
#include "presolve/recentring.hpp"

namespace sep::solvers {
namespace {

/// Shrinking a conflict takes a solve for each member; this bounds the nonzeros that those solves handle in all.
constexpr std::size_t shrinking_budget = 2'000'000;
constexpr std::size_t least_solve_cost = 2'000;

/// Lets every side of every row give way, at a cost. The prices of this problem are Farkas weights.
Instance elastic(const Instance& instance, const Doubles& scales) {
  Instance loose = instance;
  Doubles costs(instance.size, 0.0);
  for (std::size_t i = 0; i < loose.rows.size(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      if (loose.rows[i].allowed(sign) == 0) continue;
      add_variable(loose.rows[i], to_index(costs.size()), sign * scales[i]);
      costs.push_back(1);
    }
  }
  loose.size = costs.size();
  loose.lower = tabulate(loose.size, [&](std::size_t j) { return j < instance.size ? instance.lower[j] : 0; });
  loose.upper = tabulate(loose.size, [&](std::size_t j) { return j < instance.size ? instance.upper[j] : infinity; });
  loose.costs = {linear_term(Indices::run(0, loose.size), Column(std::move(costs)))};
  return loose;
}

struct Trial {
  bool feasible = false;
  Doubles weights;  ///< empty unless they prove infeasibility

  [[nodiscard]] bool is_settled() const { return feasible || !weights.empty(); }
};

Trial judged(const Instance& instance, const Doubles& x, Doubles weights) {
  if (!weights.empty() && greatest_activity(instance, weights).falls_short()) return {false, std::move(weights)};
  return {fit_of(instance, x).proves_feasible(), {}};
}

Trial by_simplex(const Instance& instance, std::size_t most_entries, const Control& control) {
  Trial trial;
  if (!suits_simplex(instance, most_entries)) return trial;
  solve_simplex(instance, control,
                [&](const Answer& found) { return (trial = judged(instance, found.x, found.proof)).is_settled(); });
  return trial;
}

Trial by_giving_way(const Instance& instance, const Control& control) {
  const Recentring centred(instance);
  const Instance& moved = instance.has_curved_rows() ? centred.instance() : instance;
  const Doubles scales = row_scales(moved);
  Point found = solve_auxiliary(elastic(moved, scales), control);
  if (found.x.empty()) return {};
  found.x.resize(instance.size);
  if (&moved != &instance) found = centred.undo(std::move(found));
  drop_noise(found.prices, scales);
  return judged(instance, found.x, found.prices);
}

/// Tests the `rows` alone, of an instance without costs. Only a test that must be settled is worth a `last_resort`.
Trial try_rows(const Instance& instance, const std::vector<Index>& rows, const Control& control,
               bool last_resort = true) {
  Instance part = instance;
  part.rows.clear();
  for (const Index i : rows) part.rows.push_back(instance.rows[i]);
  Trial trial = by_simplex(part, small_tableau, control);
  if (!trial.is_settled()) trial = by_giving_way(part, control);
  if (!trial.is_settled() && last_resort) trial = by_simplex(part, large_tableau, control);
  if (trial.weights.empty()) return trial;
  Doubles weights(instance.rows.size(), 0.0);
  for (std::size_t k = 0; k < rows.size(); ++k) weights[rows[k]] = trial.weights[k];
  return {false, std::move(weights)};
}

std::vector<Index> support(const Doubles& weights) {
  std::vector<Index> rows;
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] != 0) rows.push_back(i);
  }
  return rows;
}

Conflict conflict_of(const Instance& instance, const Doubles& weights) {
  const GreatestActivity greatest = greatest_activity(instance, weights);
  Conflict conflict{support(weights), {}, {}, greatest.best, std::max(0.0, greatest.asked - greatest.best), true};
  conflict.approached = greatest.attainment.approached;
  if (conflict.approached) conflict.shortfall = greatest.attainment.shortfall;
  conflict.size = conflict.approached ? greatest.attainment.shortfall : greatest.noise / data_noise;
  for (Index j = 0; j < instance.size; ++j) {
    if (!std::isfinite(greatest.x[j])) continue;
    const bool at_upper = greatest.x[j] == instance.upper[j] && !(instance.fixed(j) && greatest.slope[j] < 0);
    if (at_upper) conflict.upper_bounds.push_back(j);
    if (!at_upper && greatest.x[j] == instance.lower[j]) conflict.lower_bounds.push_back(j);
  }
  return conflict;
}

/// Leaves out rows, and then bounds, for as long as the rest still conflict.
class Shrinker {
 public:
  Shrinker(Instance instance, Doubles weights, const Control& control)
      : instance_(std::move(instance)), weights_(std::move(weights)), control_(control) {}

  /// Returns whether every row and bound that is left was shown to be needed.
  bool run() {
    shrink_rows();
    if (!instance_.has_curved_rows()) shrink_bounds();
    return !exhausted_ && !unsettled_;
  }
  [[nodiscard]] const Doubles& weights() const { return weights_; }

 private:
  bool still_conflicts(const Instance& instance, const std::vector<Index>& rows) {
    spent_ += least_solve_cost + instance.size;
    for (const Index i : rows) spent_ += instance.rows[i].variables.size();
    exhausted_ = exhausted_ || spent_ > shrinking_budget || control_.should_stop();
    if (exhausted_ || rows.empty()) return false;
    Trial trial = try_rows(instance, rows, control_, false);
    unsettled_ = unsettled_ || !trial.is_settled();
    if (trial.weights.empty()) return false;
    weights_ = std::move(trial.weights);
    return true;
  }

  void shrink_rows() {
    for (std::size_t block = (support(weights_).size() + 1) / 2; block > 0; block /= 2) {
      for (std::size_t first = 0; first < support(weights_).size() && !exhausted_;) {
        std::vector<Index> rows = support(weights_);
        const auto at = [&](std::size_t k) {
          return rows.begin() + static_cast<std::ptrdiff_t>(std::min(k, rows.size()));
        };
        rows.erase(at(first), at(first + block));
        if (!still_conflicts(instance_, rows)) first += block;
      }
    }
  }

  void shrink_bounds() {
    const Conflict conflict = conflict_of(instance_, weights_);
    if (conflict.rows.size() == 1) return;
    const auto only = [&](const Column& bounds, const std::vector<Index>& kept, double none) {
      Doubles values(instance_.size, none);
      for (const Index j : kept) values[j] = bounds[j];
      return Column(std::move(values));
    };
    instance_.lower = only(instance_.lower, conflict.lower_bounds, -infinity);
    instance_.upper = only(instance_.upper, conflict.upper_bounds, infinity);
    for (const Index j : conflict.lower_bounds) try_without(&Instance::lower, j, -infinity);
    for (const Index j : conflict.upper_bounds) try_without(&Instance::upper, j, infinity);
  }

  void try_without(Column Instance::*side, Index j, double none) {
    if (exhausted_) return;
    Instance looser = instance_;
    looser.*side = tabulate(instance_.size, [&](std::size_t k) { return k == j ? none : (instance_.*side)[k]; });
    if (still_conflicts(looser, support(weights_))) instance_ = std::move(looser);
  }

  Instance instance_;
  Doubles weights_;
  const Control& control_;
  std::size_t spent_ = 0;
  bool exhausted_ = false;
  bool unsettled_ = false;
};

Answer verdict_from(const Instance& original, const KinkSplitting& splitting, Doubles weights, bool minimal) {
  const Instance& smooth = splitting.instance();
  Answer answer;
  answer.status = Status::infeasible;
  answer.kind = Proof::farkas;
  answer.method = Method::farkas;
  answer.conflict = conflict_of(smooth, weights);
  answer.conflict.minimal = minimal;
  // Cutting at kinks shifts the sides, and adds bounds that the original lacks.
  for (const Index i : answer.conflict.rows) {
    answer.conflict.greatest_activity +=
        weights[i] * (original.rows[i].side(weights[i]) - smooth.rows[i].side(weights[i]));
  }
  const auto restore = [&](std::vector<Index>& bounds, Column Instance::*side) {
    std::erase_if(bounds, [&](Index z) { return (smooth.*side)[z] != (original.*side)[splitting.origin(z)]; });
    for (Index& z : bounds) z = splitting.origin(z);
  };
  restore(answer.conflict.lower_bounds, &Instance::lower);
  restore(answer.conflict.upper_bounds, &Instance::upper);
  answer.proof = std::move(weights);
  return answer;
}

std::optional<Answer> crossed_sides(const Instance& instance) {
  const auto crossed = [](double lower, double upper) {
    return lower > upper || lower == infinity || upper == -infinity;
  };
  Answer answer;
  answer.status = Status::infeasible;
  answer.kind = Proof::farkas;
  answer.method = Method::crossed_bounds;
  answer.proof.assign(instance.rows.size(), 0.0);
  for (Index j = 0; j < instance.size; ++j) {
    if (!crossed(instance.lower[j], instance.upper[j])) continue;
    answer.conflict = {{}, {j}, {j}, instance.upper[j], instance.lower[j] - instance.upper[j], true};
    return answer;
  }
  for (Index i = 0; i < instance.rows.size(); ++i) {
    const Row& row = instance.rows[i];
    if (!crossed(row.lower, row.upper)) continue;
    answer.conflict = {{i}, {}, {}, row.upper, row.lower - row.upper, true};
    return answer;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Answer> plainly_infeasible(const Instance& instance) {
  if (auto answer = crossed_sides(instance)) return answer;
  const Instance costless = without_costs(instance);
  const KinkSplitting splitting(costless);
  Doubles weights = find_single_row(splitting.instance(), &GreatestActivity::falls_short);
  if (weights.empty()) return std::nullopt;
  return verdict_from(instance, splitting, std::move(weights), true);
}

Feasibility test_feasibility(const Instance& instance, const Control& control) {
  if (instance.rows.empty()) return {true, {}};
  const Instance costless = without_costs(instance);
  const KinkSplitting splitting(costless);
  // A conflict among the linear rows alone is both surer to be found and easier to read.
  Doubles included(instance.rows.size(), 1.0);
  for (std::size_t i = 0; i < included.size(); ++i) included[i] = instance.rows[i].curved() ? 0 : 1;
  Trial trial = support(included).empty() ? Trial{} : try_rows(splitting.instance(), support(included), control);
  if (trial.weights.empty() && instance.has_curved_rows())
    trial = try_rows(splitting.instance(), support(Doubles(included.size(), 1.0)), control);
  if (trial.weights.empty()) return {trial.feasible, {}};
  Shrinker shrinker(splitting.instance(), std::move(trial.weights), control);
  const bool minimal = !control.is_quiet() && shrinker.run();
  return {false, verdict_from(instance, splitting, shrinker.weights(), minimal)};
}

}  // namespace sep::solvers
