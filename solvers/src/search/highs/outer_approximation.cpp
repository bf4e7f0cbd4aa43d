#include "search/highs/outer_approximation.hpp"

#include <utility>
#include "search/highs/linear_model.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// HiGHS's own tolerance, which is absolute.
constexpr double highs_tolerance = 1e-6;
/// The objective is handed over at about this size, and again if it turns out smaller than the least.
constexpr double usual_objective = 1e4;
constexpr double least_objective = 30;
constexpr double most_rescaling = 1e-6;
/// Of the gap that is allowed, HiGHS may use this much. The rest is for its tolerances, and for tangents.
constexpr double share_for_exact = 0.9;
constexpr double share_for_tangents = 0.4;
constexpr double first_gap = 1e-3;
/// Tangents are cheaper to find without whole numbers, until a round gains less than this share.
constexpr int most_relaxed_rounds = 20;
constexpr double least_relaxed_gain = 2e-5;
/// Tangents are taken at the last few points of a round.
constexpr std::size_t points_refined = 3;
/// After a stop, the last point may take so long to be made a plan.
constexpr double overtime_seconds = 5;
constexpr double widest_spread = 1e6;

class OuterApproximation {
 public:
  OuterApproximation(const Functions& functions, const ImpliedBounds& bounds, const Doubles& centre, Standing& standing,
                     const Control& control)
      : instance_(functions.instance()),
        model_(functions, bounds, centre),
        standing_(standing),
        control_(control),
        method_(model_.is_exact() ? Method::highs : Method::outer_approximation) {
    if (!model_.exists()) return;
    double size = centre.empty() ? 0 : finite_or(std::abs(objective_at(functions.instance(), centre.data())), 0);
    for (const Milp::Variable& variable : model_.build(1, {}).variables) {
      if (centre.empty() || size == 0) size = std::max(size, std::abs(variable.cost) * variable.unit);
    }
    cost_unit_ = size > 0 && (size < usual_objective || !model_.is_exact()) ? unit_near(size / usual_objective) : 1;
    least_cost_unit_ = most_rescaling * cost_unit_;
  }

  void run() {
    if (!model_.exists()) return;
    if (!model_.is_exact()) refine_relaxation();
    const double final_gap = control_.gap() * (model_.is_exact() ? share_for_exact : share_for_tangents);
    double gap = model_.is_exact() ? final_gap : std::max(first_gap, final_gap);
    while (!standing_.is_settled() && !control_.should_stop()) {
      const std::optional<bool> has_changed = round(gap);
      if (!has_changed || (!*has_changed && gap == final_gap)) return;
      const double left = relative_error(standing_.best() - standing_.bound(), std::abs(standing_.best()));
      gap = std::max(final_gap, *has_changed ? std::min(gap, left / 30) : gap / 30);
    }
  }

 private:
  void refine_relaxation() {
    double bound = -infinity;
    for (int round = 0; round < most_relaxed_rounds && !control_.should_stop(); ++round) {
      Milp milp = model_.build(cost_unit_, {});
      for (Milp::Variable& variable : milp.variables) variable.is_integer = false;
      const MilpResult result = solve_milp(std::move(milp), 0, {{}, [](double, std::size_t) {}}, control_);
      if (result.x.empty() || !model_.refine_at_solution(result.x, false)) return;
      if (result.bound - std::exchange(bound, result.bound) <= least_relaxed_gain * std::abs(result.bound) && round > 2)
        return;
    }
  }

  /// Whether the next program would differ; nothing if HiGHS cannot help.
  std::optional<bool> round(double gap) {
    const Milp milp = model_.build(cost_unit_, standing_.plan());
    std::vector<Doubles> solutions;
    double unchecked = infinity;
    const auto keep = [&](Doubles solution) {
      if (solutions.size() == (model_.is_exact() ? 1 : points_refined)) solutions.erase(solutions.begin());
      unchecked = objective_at(instance_, model_.point_of(solutions.emplace_back(std::move(solution))).data());
    };
    const auto tell = [&](double bound, std::size_t nodes) {
      standing_.count_nodes(nodes);
      standing_.report(method_, bound, model_.is_exact() || !instance_.has_curved_rows() ? unchecked : infinity);
    };
    const MilpResult result = solve_milp(milp, gap, {keep, tell}, control_);
    if (!result.x.empty() && (solutions.empty() || solutions.back() != result.x)) keep(result.x);
    bool has_changed = false;
    for (const Doubles& solution : solutions) {
      const bool is_last = &solution == &solutions.back();
      const Doubles plan =
          standing_.complete(model_.point_of(solution), is_last ? control_.with_overtime(overtime_seconds) : control_);
      if (!plan.empty() && !model_.is_exact()) has_changed = model_.refine_at(plan) || has_changed;
    }
    if (result.ending == MilpResult::Ending::solved && rescale()) return true;
    if (!accept_bound(result) || result.ending != MilpResult::Ending::solved) return std::nullopt;
    for (const Doubles& solution : model_.is_exact() ? std::span<const Doubles>() : solutions)
      has_changed = model_.refine_at_solution(solution, &solution == &solutions.back()) || has_changed;
    return has_changed;
  }

  /// Beside a small objective, HiGHS's tolerance is more than the gap.
  bool rescale() {
    const double size = std::abs(standing_.best());
    if (!(size > 0 && size < least_objective * cost_unit_) || cost_unit_ <= least_cost_unit_) return false;
    cost_unit_ = unit_near(std::max(size / usual_objective, least_cost_unit_));
    return true;
  }

  /// A bound above a plan that sep has checked is wrong, and then nothing of HiGHS's is believed.
  bool accept_bound(const MilpResult& result) {
    const double bound = result.ending == MilpResult::Ending::infeasible ? infinity : result.bound;
    const double doubt = highs_tolerance * cost_unit_;
    if (bound > standing_.best() + doubt + highs_tolerance * std::abs(standing_.best())) return false;
    if (std::abs(standing_.best()) <= doubt) standing_.widen_resolution(doubt);
    standing_.raise_bound(bound, method_, doubt);
    return true;
  }

  const Instance& instance_;
  LinearModel model_;
  Standing& standing_;
  const Control& control_;
  Method method_;
  double cost_unit_ = 1;
  double least_cost_unit_ = 1;
};

}  // namespace

void approximate_from_outside(const Functions& functions, const ImpliedBounds& bounds, const Doubles& centre,
                              Standing& standing, const Control& control) {
  OuterApproximation(functions, bounds, centre, standing, control).run();
}

bool has_only_straight_arcs(const Functions& functions) {
  for (std::size_t slot = 0; slot < functions.slots(); ++slot) {
    if (!std::ranges::all_of(functions.arcs(slot), is_straight)) return false;
  }
  return true;
}

bool is_ill_scaled(const Functions& functions, const ImpliedBounds& bounds) {
  const auto reach = [&](Index j) {
    const double size = std::max(std::abs(bounds.lower[j]), std::abs(bounds.upper[j]));
    return std::isfinite(size) && size > 0 ? size : 1;
  };
  const auto is_wide = [&](const Row& row) {
    double total = 0;
    for (std::size_t k = 0; k < row.variables.size(); ++k)
      total += times(std::abs(row.coefficients[k]), bounds.upper[row.variables[k]] - bounds.lower[row.variables[k]]);
    double least = infinity;
    double most = 0;
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      const Index j = row.variables[k];
      const double a = std::abs(row.coefficients[k]);
      // A big M is cut down to the other terms before HiGHS sees it.
      const bool is_binary = functions.is_integer(j) && bounds.lower[j] == 0 && bounds.upper[j] == 1;
      if (is_binary && std::isinf(row.upper - row.lower) && a > 4 * (total - a)) continue;
      if (a > 0) least = std::min(least, functions.is_integer(j) ? a : a * reach(j));
      most = std::max(most, a * reach(j));
    }
    return most > widest_spread * least;
  };
  return std::ranges::any_of(functions.instance().rows, is_wide);
}

}  // namespace sep::solvers
