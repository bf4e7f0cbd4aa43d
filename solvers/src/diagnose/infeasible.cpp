#include "diagnose/infeasible.hpp"

#include "diagnose/conflict.hpp"
#include "diagnose/farkas.hpp"
#include "diagnose/greatest_activity.hpp"
#include "presolve/kink_splitting.hpp"

namespace sep::solvers {
namespace {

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

  const bool minimal = !control.is_quiet() && shrink_conflict(splitting.instance(), trial.weights, control);
  return {false, verdict_from(instance, splitting, std::move(trial.weights), minimal)};
}

}  // namespace sep::solvers
