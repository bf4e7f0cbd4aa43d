#include "rewrite/root_search.hpp"

#include <numeric>

#include "audit/audit.hpp"
#include "solvers/analysis.hpp"
#include "solvers/solve.hpp"

namespace sep::runtime {
namespace {

using solvers::Answer;
using solvers::Instance;

constexpr std::size_t most_weight_rounds = 80;
/// Each weight aims at this share above its root, and has met it within the next.
constexpr double weight_lead = 2e-12;
constexpr double weight_met_within = 6e-12;
/// Once a weight is below this share of its first value, its root may well be 0.
constexpr double small_weight = 1e-2;
constexpr double least_weight = 1e-13;
/// A root of 0 counts as this share of its weight.
constexpr double least_root_share = 1e-3;

double dot(const Doubles& a, const Doubles& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

double largest_size(const Doubles& values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

/// The answer at some weights.
struct Probe {
  Doubles weights;
  Answer answer;
  Doubles miss;         ///< log(root/weight), less the aim; 0 for a root without a price
  double slack = 0;     ///< the sum of m*(s^2 - q)
  double size = 0;      ///< the sum of m*s^2
  bool bounds = false;  ///< whether every root with a price is below its weight

  [[nodiscard]] bool is_solved() const { return answer.status == solvers::Status::optimal; }
  [[nodiscard]] double bound() const { return bounds ? answer.bound - slack : -infinity; }
  [[nodiscard]] bool certifies(double objective) const {
    return objective - bound() <=
           std::max(solvers::certified_within * std::abs(objective), 4 * weight_met_within * size + answer.resolution);
  }
};

/// Broyden's second update of the inverse Jacobian, which starts as a multiple of the identity.
class Secants {
 public:
  [[nodiscard]] Doubles step_for(const Doubles& miss) const {
    Doubles step = miss;
    for (double& entry : step) entry *= stretch_;
    for (const auto& [change, fall] : updates_) {
      const double share = dot(fall, miss) / dot(fall, fall);
      for (std::size_t k = 0; k < step.size(); ++k) step[k] += share * change[k];
    }
    return step;
  }

  void learn(const Doubles& step, const Doubles& before, const Doubles& after) {
    constexpr double least_fall = 1e-6;
    Doubles fall(step.size());
    std::ranges::transform(before, after, fall.begin(), std::minus());
    // Where the optimum is linear in the weights, the miss does not change, and only longer steps get anywhere.
    if (!(dot(step, fall) > least_fall * dot(step, before)))
      return restart(4 * largest_size(step) / largest_size(before));
    Doubles change = step_for(fall);
    std::ranges::transform(step, change, change.begin(), std::minus());
    updates_.emplace_back(std::move(change), std::move(fall));
  }

  void restart(double stretch) {
    updates_.clear();
    stretch_ = std::max(stretch, 1.0);
  }

 private:
  double stretch_ = 1;
  std::vector<std::pair<Doubles, Doubles>> updates_;
};

class RootSearch {
 public:
  RootSearch(Trial& trial, Solver& solver)
      : trial_(trial),
        solver_(solver),
        roots_(trial.lowered.roots),
        recognized_(trial.lowered.recognized),
        base_(recognized_->instance) {}

  void run(Doubles& weights) {
    if (weights.size() != roots_.size() && !guess(weights)) return;
    first_weights_ = weights;
    Probe start = probe(weights);
    if (start.answer.status == solvers::Status::infeasible) {
      if (!find_room(weights)) return;
      start = probe(weights);
    }
    Probe last = descend(std::move(start), [&](const Probe& now, const Probe& before) {
      return has_met(now) || runs_off(now, before) || is_at_apex(now);
    });
    weights = last.weights;
    if (!is_settled_) conclude(std::move(last));
  }

 private:
  [[nodiscard]] double root_at(std::size_t k, const Doubles& x) const {
    return std::sqrt(std::max(0.0, solvers::value_of(base_.rows[roots_[k].row], x) + roots_[k].constant));
  }

  [[nodiscard]] Instance without_roots() const {
    Instance instance = base_;
    for (const Root& root : roots_) instance.rows[root.row] = {};
    return instance;
  }

  /// While `is_elastic_`, one more variable makes up for what the roots lack, and is the only cost.
  [[nodiscard]] Instance instance_at(const Doubles& weights) const {
    Instance instance = base_;
    const auto extra = to_index(base_.size);
    if (is_elastic_) {
      instance = solvers::without_costs(std::move(instance));
      instance.costs.push_back(solvers::linear_term(Indices::run(instance.size++, 1), 1));
      instance.lower = tabulate(instance.size, [&](std::size_t j) { return j < extra ? base_.lower[j] : 0; });
      instance.upper = tabulate(instance.size, [&](std::size_t j) { return j < extra ? base_.upper[j] : infinity; });
    }
    for (std::size_t k = 0; k < roots_.size(); ++k) {
      solvers::Row& row = instance.rows[roots_[k].row];
      add_variable(row, roots_[k].variable, -2 * weights[k]);
      if (is_elastic_) add_variable(row, extra, -2 * weights[k]);
      row.upper = -weights[k] * weights[k] - roots_[k].constant;
    }
    return instance;
  }

  Probe probe(const Doubles& weights) {
    Probe own{weights, solver_.solve(instance_at(weights)), Doubles(weights.size(), 0.0)};
    own.bounds = own.is_solved();
    for (std::size_t k = 0; own.is_solved() && k < roots_.size(); ++k) {
      const double price = -own.answer.prices[roots_[k].row];
      if (price == 0) continue;
      const double share = root_at(k, own.answer.x) / weights[k];
      const bool is_least = share < 1 && weights[k] <= least_weight * first_weights_[k];
      own.miss[k] = is_least ? 0 : std::log(std::max(share, least_root_share)) + weight_lead;
      own.size += price * weights[k] * weights[k];
      own.slack += price * weights[k] * weights[k] * std::max(0.0, 1 - share * share);
      own.bounds = own.bounds && price > 0 && share <= 1 - solvers::tied_within;
    }
    // Weights that have run off excuse nothing.
    if (own.is_solved() && first_size_ == 0) first_size_ = own.size;
    own.size = std::min(own.size, solvers::largest_credit * std::max(first_size_, std::abs(own.answer.objective)));
    return own;
  }

  /// The roots at any point that meets the other rows. False if there is none.
  bool guess(Doubles& weights) {
    trial_.answer = solver_.find_point(without_roots());
    std::erase_if(trial_.answer.conflict.lower_bounds,
                  [&](Index j) { return std::ranges::count(roots_, j, &Root::variable) > 0; });
    if (trial_.answer.status != solvers::Status::optimal) return false;
    weights.resize(roots_.size());
    for (std::size_t k = 0; k < roots_.size(); ++k) weights[k] = root_at(k, trial_.answer.x);
    const double largest = std::ranges::max(weights);
    std::ranges::replace(weights, 0, largest > 0 ? largest : 1);
    return true;
  }

  /// Weights at which the rows can be met. False, with the verdict in the trial, if none were found.
  bool find_room(Doubles& weights) {
    is_elastic_ = true;
    const auto proves_conflict = [](const Probe& now) { return now.bound() > solvers::feasible_within * now.size; };
    const Probe last = descend(probe(weights), [&](const Probe& now, const Probe&) {
      return now.answer.objective <= 0 || proves_conflict(now) || has_met(now);
    });
    is_elastic_ = false;
    first_size_ = 0;
    weights = last.weights;
    if (last.is_solved() && !proves_conflict(last)) return true;
    Answer& answer = trial_.answer = {};
    if (!last.is_solved() && last.answer.status != solvers::Status::infeasible) return false;
    std::tie(answer.status, answer.kind, answer.method) =
        std::tuple(solvers::Status::infeasible, solvers::Proof::farkas, solvers::Method::farkas);
    answer.proof = last.is_solved() ? last.answer.prices : last.answer.proof;
    for (Index i = 0; i < answer.proof.size(); ++i) {
      if (answer.proof[i] != 0) answer.conflict.rows.push_back(i);
    }
    if (answer.conflict.rows.empty()) answer = {};
    return false;
  }

  /// Setting each weight to its root never loses. Longer steps are kept only if they gain.
  template <class Done>
  Probe descend(Probe best, Done is_done) {
    Secants secants;
    double reach = std::log(10.0);
    if (!best.is_solved() || is_done(best, best)) return best;
    for (std::size_t round = 0; round < most_weight_rounds && largest_size(best.miss) > 0 && !solver_.should_stop();
         ++round) {
      Doubles step = secants.step_for(best.miss);
      if (!(dot(step, best.miss) > 0)) {
        secants.restart(1);
        step = best.miss;
      }
      const double length = std::min(largest_size(step), std::max(reach, largest_size(best.miss)));
      Doubles weights = best.weights;
      const double scale = length / largest_size(step);
      for (std::size_t k = 0; k < step.size(); ++k) weights[k] *= std::exp(step[k] *= scale);
      Probe next = probe(weights);
      if (next.answer.status == solvers::Status::unbounded) return next;
      const double noise = solvers::feasible_within * (std::abs(best.answer.objective) + best.size);
      const bool gains = next.is_solved() && next.answer.objective <= best.answer.objective + noise;
      if (!gains && step == best.miss) break;
      next.is_solved() ? secants.learn(step, best.miss, next.miss) : secants.restart(1);
      reach = gains ? std::max(reach, std::min(2 * length, std::log(1e3))) : length / 2;
      if (gains) std::swap(best, next);
      if (gains && is_done(best, next)) break;
    }
    return best;
  }

  static bool has_met(const Probe& now) {
    return now.bounds && largest_size(now.miss) <= weight_met_within && now.certifies(now.answer.objective);
  }

  /// Whether the last step is a ray: along it, each root's variable must grow at least as fast as the root.
  bool runs_off(const Probe& now, const Probe& before) {
    if (!(dot(now.weights, now.weights) > 4 * dot(before.weights, before.weights))) return false;
    Doubles ray(base_.size);
    std::ranges::transform(now.answer.x, before.answer.x, ray.begin(), std::minus());
    for (std::size_t j = 0; j < ray.size(); ++j)
      ray[j] = std::abs(ray[j]) > solvers::certified_within * std::abs(now.answer.x[j]) ? ray[j] : 0;
    for (const Root& root : roots_) {
      double growth = 0;
      for (const solvers::Term& term : base_.rows[root.row].terms) {
        for (std::size_t k = 0; k < term.size(); ++k)
          growth += term.at(k, 0).curvature / 2 * std::pow(ray[term.variables[k]], 2);
      }
      ray[root.variable] = std::max(ray[root.variable], std::sqrt(growth) * (1 + solvers::tied_within));
    }
    std::optional<Answer> verdict = solvers::judge_ray(without_roots(), std::move(ray));
    if (!verdict || verdict->limit_is_finite) return false;
    trial_.answer = std::move(*verdict);
    trial_.answer.x = now.answer.x;
    return is_settled_ = true;
  }

  /// Fixes the squares of a root at 0. False if the bounds do not allow that.
  bool hold_at_zero(const Root& root, Doubles& lower, Doubles& upper) const {
    for (const solvers::Term& term : base_.rows[root.row].terms) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index j = term.variables[k];
        const solvers::Derivatives square = term.at(k, 0);
        const double centre = as_decimal(0 - square.slope / square.curvature);
        if (!(centre >= lower[j] && centre <= upper[j])) return false;
        lower[j] = upper[j] = centre;
      }
    }
    return root.constant == 0;
  }

  /// A root of 0 has no weight. Its point is found directly, and a small weight supplies the prices and the bound.
  bool is_at_apex(const Probe& now) {
    const Indices small = where(roots_.size(), [&](std::size_t k) {
      const double root = root_at(k, now.answer.x);
      return root < (1 - solvers::certified_within) * now.weights[k] && root <= small_weight * first_weights_[k];
    });
    if (!now.bounds || small.empty()) return false;
    Instance instance = instance_at(now.weights);
    Instance held = instance;
    Doubles lower = held.lower.expand(held.size);
    Doubles upper = held.upper.expand(held.size);
    for (std::size_t k = 0; k < small.size(); ++k) {
      if (!hold_at_zero(roots_[small[k]], lower, upper)) return false;
      held.rows[roots_[small[k]].row] = {};
    }
    std::tie(held.lower, held.upper) = std::pair(Column(std::move(lower)), Column(std::move(upper)));
    const Answer apex = solver_.solve(held);
    if (apex.status != solvers::Status::optimal || !now.certifies(apex.objective)) return false;
    for (std::size_t k = 0; k < small.size(); ++k) {
      solvers::Row& row = instance.rows[roots_[small[k]].row];
      row = solvers::tangent_of(row, now.answer.x);
      row.upper = solvers::value_of(row, apex.x);
    }
    Probe joined = now;
    std::tie(joined.answer.x, joined.answer.objective, joined.answer.certificate.primal) =
        std::tie(apex.x, apex.objective, apex.certificate.primal);
    adopt(std::move(instance), std::move(joined));
    trial_.is_stationary = false;
    return is_settled_ = true;
  }

  void adopt(Instance instance, Probe last) {
    auto recognized = std::make_shared<Recognized>(*recognized_);
    recognized->instance = std::move(instance);
    trial_.lowered.recognized = std::move(recognized);
    if (last.is_solved()) {
      const double gap = last.answer.objective - last.bound();
      const double scale = std::max(std::abs(last.answer.objective), last.size);
      last.answer.certificate.gap =
          std::max(last.answer.certificate.gap, solvers::relative_error(gap - last.answer.resolution, scale));
      last.answer.bound = last.bound();
    }
    trial_.answer = std::move(last.answer);
  }

  void conclude(Probe last) {
    const bool is_open = (last.is_solved() && !last.certifies(last.answer.objective)) ||
                         last.answer.status == solvers::Status::infeasible;
    Instance instance = instance_at(last.weights);
    adopt(std::move(instance), std::move(last));
    if (is_open)
      std::tie(trial_.answer.status, trial_.answer.kind) = std::pair(solvers::Status::stopped, solvers::Proof::none);
  }

  Trial& trial_;
  Solver& solver_;
  std::vector<Root> roots_;
  std::shared_ptr<const Recognized> recognized_;
  const Instance& base_;
  Doubles first_weights_;
  double first_size_ = 0;
  bool is_elastic_ = false;
  bool is_settled_ = false;
};

}  // namespace

Trial solve_lowered(Lowered lowered, Solver& solver, Doubles& weights) {
  const std::shared_ptr<const Recognized> recognized = lowered.recognized;
  Trial trial{std::move(lowered)};
  if (trial.lowered.roots.empty() || recognized->form == Form::none) {
    trial.answer = solver.solve(recognized->instance);
  } else {
    RootSearch(trial, solver).run(weights);
  }
  if (trial.answer.status == solvers::Status::stopped) return trial;
  const bool is_optimal = trial.answer.status == solvers::Status::optimal;
  if (const auto discrepancy =
          find_discrepancy(*trial.lowered.model, *recognized, is_optimal ? trial.answer.x : std::span<const double>(),
                           Audit::throughout))
    trial.verdict = withdrawal(trial.answer, *discrepancy);
  return trial;
}

}  // namespace sep::runtime
