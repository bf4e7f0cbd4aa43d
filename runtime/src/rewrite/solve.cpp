// Solves a rewritten model, and settles the points at which it differs from the written one.

#include "audit/written_point.hpp"
#include "rewrite/dinkelbach.hpp"
#include "rewrite/exponents.hpp"
#include "rewrite/rewrite.hpp"
#include "rewrite/root_search.hpp"

namespace sep::runtime {
namespace {

/// A denominator that has to stay off 0 is asked for this share of the most that it can be.
constexpr double denominator_floor = 1e-6;

bool is_optimal(const Trial& trial) { return trial.answer.status == solvers::Status::optimal; }

class RewrittenSolve {
 public:
  RewrittenSolve(const Rewritten& rewritten, const solvers::Options& options, std::span<const double> warm_prices)
      : rewritten_(rewritten), peeled_(rewritten.peeled), solver_(options, warm_prices), gap_(options.gap) {}

  RestoredTrial run() {
    Trial trial = solve(*peeled_);
    keep_exponents_in_range(trial);
    if (is_optimal(trial) && is_searched(trial) && written_gap(peeled_->objective, trial.answer) > gap_) {
      solver_.set_gap(trial.answer.certificate.gap * gap_ / written_gap(peeled_->objective, trial.answer) / 2);
      trial = solve(*peeled_);
    }

    if (is_optimal(trial)) check_outer_domains(trial);
    if (is_optimal(trial)) check_pole(trial);
    if (is_optimal(trial)) avoid_zero_denominators(trial);
    const double seconds = solver_.seconds();
    Restored restored = restore(peeled_, trial);
    solvers::Answer& answer = trial.answer;
    if (is_optimal(trial) &&
        answer.certificate.gap > std::max(solvers::certified_within, is_searched(trial) ? gap_ : 0))
      std::tie(answer.status, answer.kind) = std::pair(solvers::Status::stopped, solvers::Proof::none);
    if (solver_.solves() > 1)
      answer.attempts.push_back({"all solves, of which the last is above",
                                 is_optimal(trial)                           ? solvers::Ending::certified
                                 : answer.status == solvers::Status::stopped ? solvers::Ending::uncertified
                                                                             : solvers::Ending::proved,
                                 solver_.solves(), seconds});
    answer.check_seconds = solver_.check_seconds() + solver_.seconds() - seconds;
    answer.solve_seconds = seconds - solver_.check_seconds();
    return {std::move(trial), std::move(restored)};
  }

 private:
  static bool is_searched(const Trial& trial) { return trial.lowered.recognized->form != Form::general; }

  Trial solve(const Peeled& peeled) {
    if (peeled.objective.ratio) return minimise_ratio(peeled, *peeled.objective.ratio, solver_);
    Doubles weights;
    Trial trial =
        solve_lowered(&peeled == rewritten_.peeled.get() ? rewritten_.lowered : lower(peeled, peeled.objective.body),
                      solver_, weights);
    if (trial.answer.status == solvers::Status::infeasible && peeled.objective.has_logarithm)
      try_product_of_zero(peeled, trial);
    return trial;
  }

  Trial solve_for(const Peeled& peeled, Separable cost) {
    Doubles weights;
    return solve_lowered(lower(peeled, std::move(cost)), solver_, weights);
  }

  /// Where some factor has to be 0, no point has a logarithm, and all of them are as good as each other.
  void try_product_of_zero(const Peeled& peeled, Trial& trial) {
    Trial any = solve_for(peeled, {});
    if (!is_optimal(any)) {
      trial = std::move(any);
      return;
    }
    const Written cost = cost_at(any.answer.x);
    if (!std::isfinite(cost.value) || cost.undefined) return;
    any.answer.objective = any.answer.bound = infinity;
    any.answer.kind = solvers::Proof::forced;
    any.slope = not_a_number;
    trial = std::move(any);
  }

  [[nodiscard]] Written cost_at(const Doubles& x) const {
    const Model& written = peeled_->workspace.written();
    return WrittenPoint(*written.variables, x).of(written.cost);
  }

  /// If a soft maximum has left the range of numbers, the least hard one tells by how much to lower its exponents.
  void keep_exponents_in_range(Trial& trial) {
    constexpr double tiny = 1e-100;
    const Goal& goal = peeled_->objective;
    const bool is_in_range = is_optimal(trial) && trial.answer.objective > tiny && trial.answer.objective < 1 / tiny;
    if (is_in_range || trial.answer.status == solvers::Status::unbounded || goal.outer.empty() ||
        !is_log_of_exponentials(goal.outer.back(), goal.body))
      return;
    auto shifted = std::make_shared<Peeled>(*peeled_);
    Separable largest = largest_exponent(goal.body, shifted->workspace.variables());
    try {
      const Trial hard = solve_for(*shifted, std::move(largest));
      if (!is_optimal(hard)) return;
      lower_exponents(shifted->objective.outer.back(), shifted->objective.body,
                      std::round(std::max(hard.answer.objective, std::log(goal.body.constant[0]))));
    } catch (const Failure&) {  // the exponents are not convex by themselves
      return;
    }
    peeled_ = std::move(shifted);
    trial = solve(*peeled_);
  }

  /// Where the best point is on a pole, as for log(u) with u = 0, the objective falls without limit on the way there
  /// from any point that has a value.
  void check_pole(Trial& trial) {
    const auto has_pole = [](const OuterFunction& outer) {
      return std::isfinite(outer.from) && std::isinf(outer.at(outer.from).value);
    };
    if (std::ranges::none_of(peeled_->objective.outer, has_pole) || is_searched(trial) ||
        !cost_at(trial.answer.x).undefined)
      return;
    const std::size_t count = peeled_->workspace.variables().visible();
    for (const double way : {1.0, -1.0}) {
      const Column centres =
          tabulate(count, [&](std::size_t j) { return -trial.answer.x[j] - way * static_cast<double>(j + 1); });
      const Trial other = solve_for(
          *peeled_,
          {1,
           0,
           {{Indices::repeat(0, count), Indices::run(0, count), 1, Formula(Fn::power, {plus({}, centres)}, {2}), {}}}});
      const Written cost = is_optimal(other) ? cost_at(other.answer.x) : Written{not_a_number};
      if (!std::isfinite(cost.value) || cost.undefined || cost.outside) continue;
      std::tie(trial.answer.status, trial.answer.kind) =
          std::pair(solvers::Status::unbounded, solvers::Proof::asymptote);
      trial.lowered.loose_domain.reset();
      trial.verdict =
          diagnostic_at(peeled_->workspace.written().objective->place,
                        "the objective improves without limit on the way to a point where it is infinite",
                        "add a bound or a constraint that keeps what its logarithm or divisor holds away from 0");
      return;
    }
  }

  /// If even the bound is beyond the domain of an outer function, as in log(u) with u <= 0, no point has a value.
  void check_outer_domains(Trial& trial) const {
    long double value = trial.answer.bound;
    long double attained = trial.answer.objective;
    for (auto outer = peeled_->objective.outer.rbegin();
         outer != peeled_->objective.outer.rend() && std::isfinite(value); ++outer) {
      if (value > outer->to || (attained >= outer->to && std::isinf(outer->at(attained).value))) {
        return set_infeasible(trial, peeled_->workspace.written().objective->place,
                              "the objective has no value at any point that meets the constraints",
                              "check the signs under its logarithms and roots, or leave it more room");
      }
      std::tie(value, attained) = std::pair(outer->at(value).value, outer->at(attained).value);
    }
  }

  static void set_infeasible(Trial& trial, const Place& place, std::string message, std::string help) {
    trial.answer.status = solvers::Status::infeasible;
    trial.verdict = diagnostic_at(place, std::move(message), std::move(help));
  }

  /// A row that was multiplied out also holds where its denominator is 0, though the ratio has no value there.
  void avoid_zero_denominators(Trial& trial) {
    std::optional<Peeled> floored;
    std::vector<Place> places;
    const double bound = trial.answer.bound;
    for (std::optional<std::pair<Index, Separable>> zero; is_optimal(trial) && (zero = zero_denominator(trial));) {
      places.push_back(origin_of(peeled_->workspace.written(), zero->first).relation->place);
      const std::optional<Separable> floor = floor_for(std::move(zero->second), places.back(), trial);
      if (!floor) return;
      if (!floored) floored = *peeled_;
      floored->floors.push_back(*floor);
      trial = solve(*floored);
      if (!is_optimal(trial) || solver_.should_stop())
        std::tie(trial.answer.status, trial.answer.kind) = std::pair(solvers::Status::stopped, solvers::Proof::none);
    }
    const std::size_t first_floor = peeled_->workspace.written().stated_rows() + peeled_->floors.size();
    for (std::size_t k = 0; is_optimal(trial) && k < places.size(); ++k) {
      if (is_searched(trial) && trial.answer.objective - bound > gap_ * std::abs(trial.answer.objective))
        refuse_zero(places[k]);
      if (is_searched(trial) || trial.answer.prices[first_floor + k] == 0) continue;
      std::tie(trial.answer.status, trial.answer.kind) =
          std::pair(solvers::Status::unbounded, solvers::Proof::asymptote);
      trial.verdict = diagnostic_at(
          places[k], "the objective keeps improving as this denominator falls to 0, where the ratio has no value",
          "add a constraint that keeps it above some amount; or multiply the ratio out, if 0/0 is to be allowed");
    }
  }

  [[nodiscard]] std::optional<std::pair<Index, Separable>> zero_denominator(const Trial& trial) const {
    std::optional<WrittenPoint> point;
    for (const auto& [i, goal] : peeled_->rows) {
      for (const Separable& denominator : goal.denominators) {
        if (!point) point.emplace(peeled_->workspace.variables(), trial.answer.x);
        const Written value = point->of(denominator);
        if (value.value <= solvers::data_noise * finite_or(static_cast<double>(value.value_size), 0))
          return {{i, denominator}};
      }
    }
    return std::nullopt;
  }

  [[noreturn]] static void refuse_zero(const Place& place) {
    fail_unsupported(
        place, "the best point makes this denominator 0, where the ratio has no value",
        "add a constraint that keeps it above some amount; or multiply the ratio out, if 0/0 is to be allowed");
  }

  /// What must be at most 0 for the denominator to stay off 0. Nothing, with the verdict in `trial`, if it cannot.
  std::optional<Separable> floor_for(Separable denominator, const Place& place, Trial& trial) {
    denominator.multiply(-1);
    std::optional<Trial> most;
    try {
      most = solve_for(*peeled_, denominator);
    } catch (const Failure&) {
      refuse_zero(place);
    }
    if (most->answer.status != solvers::Status::unbounded && !is_optimal(*most)) refuse_zero(place);
    if (is_optimal(*most) && -most->answer.objective <= most->answer.resolution) {
      set_infeasible(trial, place, "this can hold only with its denominator at 0, where the ratio has no value",
                     "ask for less, or loosen the other constraints");
      return std::nullopt;
    }
    denominator.add({1, denominator_floor * (is_optimal(*most) ? -most->answer.objective : 1), {}});
    return denominator;
  }

  const Rewritten& rewritten_;
  std::shared_ptr<const Peeled> peeled_;
  Solver solver_;
  double gap_;
};

}  // namespace

RestoredTrial solve_rewritten(const Rewritten& rewritten, const solvers::Options& options,
                              std::span<const double> warm_prices) {
  return RewrittenSolve(rewritten, options, warm_prices).run();
}

}  // namespace sep::runtime
