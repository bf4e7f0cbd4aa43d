#include "rewrite/restore.hpp"

#include <numbers>

#include "audit/audit.hpp"
#include "audit/written_point.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The slope of the Lagrangian as written must vanish to within this share of its terms.
constexpr double stationary_within = 1e-6;

/// A gap within this share of the solved objective is rounding, whatever an outer function makes of it.
constexpr double rounding_gap = 2e-11;

/// A move of every variable that is free, in no pattern that a model could share.
Doubles probing_direction(const Trial& trial, std::size_t visible) {
  const solvers::Instance& instance = trial.lowered.recognized->instance;
  const Doubles& x = trial.answer.x;
  Doubles direction(visible);
  for (std::size_t j = 0; j < visible; ++j) {
    const double share = static_cast<double>(j + 1) * std::numbers::phi;
    direction[j] = x[j] > instance.lower[j] && x[j] < instance.upper[j] ? (share - std::floor(share) + 0.5) * x[j] : 0;
  }
  return direction;
}

[[noreturn]] void refuse_loose_domain(const Place& place) {
  fail_unsupported(
      place, "the model leads to where this has no value, and keeping what it holds within its domain is not convex",
      "bound the variables so that it has a value throughout");
}

class Restorer {
 public:
  Restorer(const Peeled& peeled, Trial& trial)
      : peeled_(peeled),
        written_(peeled.workspace.written()),
        trial_(trial),
        answer_(trial.answer),
        direction_(probing_direction(trial, written_.variables->visible())),
        point_(has_denominators() ? peeled.workspace.variables() : *written_.variables, answer_.x, direction_),
        cost_(point_.of(written_.cost)),
        rows_(written_.stated_rows()) {
    point_.add_terms(written_.row_parts, rows_);
    point_.add_terms(written_.variables->idle_terms(), {&idle_, 1});
  }

  void fill(Restored& restored) {
    const solvers::Jet cost = peeled_.objective.as_written(answer_.objective);
    const bool is_optimal = answer_.status == solvers::Status::optimal;
    restored.objective = static_cast<double>(is_optimal ? cost.value : cost_.value);
    restored.slope = static_cast<double>(cost.slope) * trial_.slope;
    restored.x.resize(written_.variables->size());
    for (Index j = 0; j < restored.x.size(); ++j) restored.x[j] = static_cast<double>(point_.variable(j).value);
    restored.row_values.assign(rows_.size(), not_a_number);
    restored.side_rates.assign(rows_.size(), 1.0);
    for (const auto& [i, goal] : peeled_.rows) {
      restored.row_values[i] = static_cast<double>(rows_[i].value);
      restored.side_rates[i] = goal.side_rate;
      for (const Separable& denominator : goal.denominators)
        restored.side_rates[i] *= static_cast<double>(point_.of(denominator).value);
      answer_.certificate.primal = std::max(answer_.certificate.primal, violation_of(i));
    }
    if (!is_optimal) return;
    if (const std::string what = discrepancy(cost.value, restored); !what.empty())
      trial_.verdict = withdrawal(answer_, what);
  }

 private:
  [[nodiscard]] bool has_denominators() const {
    return std::ranges::any_of(peeled_.rows, [](const auto& entry) { return !entry.second.denominators.empty(); });
  }

  [[nodiscard]] double violation_of(Index i) const {
    const solvers::Row& row = written_.rows[i];
    if (rows_[i].value <= row.upper && !rows_[i].undefined) return 0;
    const long double size = rows_[i].value_size + std::abs(row.upper) + row.constants;
    if (rows_[i].undefined || !std::isfinite(rows_[i].value)) return infinity;
    return std::isnan(size) ? 0 : static_cast<double>((rows_[i].value - row.upper) / size);
  }

  [[nodiscard]] std::string discrepancy(long double objective, const Restored& restored) const {
    const bool is_outside = cost_.outside || idle_.outside || std::ranges::any_of(rows_, &Written::outside);
    if (is_outside && trial_.lowered.loose_domain) refuse_loose_domain(*trial_.lowered.loose_domain);
    require_values();
    if (is_outside || std::isnan(cost_.value)) return "where it has a value";
    if (std::abs(objective - cost_.value) >
        solvers::certified_within * (cost_.value_size + std::abs(objective)) + resolution(objective))
      return "the objective";
    for (const auto& entry : peeled_.rows) {
      if (!(violation_of(entry.first) <= solvers::certified_within))
        return format("`{}`", shortened(origin_of(written_, entry.first).name()));
    }
    return is_stationary(restored) ? "" : "its slopes";
  }

  /// Points on a pole can only be left out by solving without them, which is not a convex model.
  void require_values() const {
    const auto refuse = [](const Place& place) {
      fail_unsupported(place, "the best point that was found makes a logarithm or a divisor in this infinite",
                       "add a bound or a constraint that keeps what it holds away from 0");
    };
    if (cost_.undefined || idle_.undefined) refuse(written_.objective->place);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i].undefined) refuse(origin_of(written_, i).relation->place);
    }
  }

  /// What the rounding in the solved objective comes to as written.
  [[nodiscard]] long double resolution(long double objective) const {
    const double noise = std::max(answer_.resolution, solvers::data_noise * std::abs(finite_or(answer_.objective, 0)));
    return std::abs(peeled_.objective.as_written(answer_.objective + noise).value - objective);
  }

  /// The bound rests on the rules. A rule or an undo that is wrong shows in prices that do not balance the slopes.
  [[nodiscard]] bool is_stationary(const Restored& restored) const {
    const Recognized& recognized = *trial_.lowered.recognized;
    if (!trial_.is_stationary || answer_.kind != solvers::Proof::dual_bound || recognized.uses_implied_bounds ||
        answer_.certificate.primal > solvers::tied_within)
      return true;
    Written lagrangian = cost_;
    lagrangian.add(0, idle_);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double price = solvers::times(answer_.prices[i], restored.side_rates[i]) * restored.slope;
      // Nor may a row that was made too tight have a price.
      if (std::isfinite(price) && price != 0 && peeled_.rows.contains(to_index(i)) &&
          written_.rows[i].upper - rows_[i].value >
              stationary_within * (rows_[i].value_size + std::abs(written_.rows[i].upper)))
        return false;
      lagrangian.add(-price, rows_[i]);
      lagrangian.add(-price, point_.of(written_.rows[i]));
    }
    return lagrangian.at_edge || !(std::abs(lagrangian.slope) > stationary_within * lagrangian.slope_size);
  }

  const Peeled& peeled_;
  const Model& written_;
  Trial& trial_;
  solvers::Answer& answer_;
  Doubles direction_;
  WrittenPoint point_;
  Written cost_, idle_;
  std::vector<Written> rows_;
};

}  // namespace

double written_gap(const Goal& objective, const solvers::Answer& answer) {
  if (objective.outer.empty() || !(answer.objective - answer.bound > answer.resolution)) return answer.certificate.gap;
  const long double value = objective.as_written(answer.objective).value;
  const auto gap = static_cast<double>((value - objective.as_written(answer.bound).value) / std::abs(value));
  // A written value of 0, or one that overflows, has no relative error.
  return std::isfinite(gap) && (gap <= solvers::certified_within || answer.certificate.gap > rounding_gap)
             ? gap
             : answer.certificate.gap;
}

Restored restore(std::shared_ptr<const Peeled> peeled, Trial& trial) {
  Restored restored{std::move(peeled)};
  const Goal& objective = restored.peeled->objective;
  solvers::Answer& answer = trial.answer;
  restored.bound = std::isfinite(answer.bound) || answer.status == solvers::Status::optimal
                       ? static_cast<double>(objective.as_written(answer.bound).value)
                       : answer.bound;
  if (answer.status == solvers::Status::unbounded) {
    if (trial.lowered.loose_domain) refuse_loose_domain(*trial.lowered.loose_domain);
    constexpr long double huge = 1e100L;
    answer.limit_is_finite = answer.limit_is_finite ||
                             (!objective.outer.empty() && std::abs(objective.as_written(-infinity).slope) < 1 / huge);
  }
  if (answer.x.empty() || (answer.status != solvers::Status::optimal && answer.status != solvers::Status::stopped))
    return restored;
  answer.certificate.gap = written_gap(objective, answer);
  Restorer(*restored.peeled, trial).fill(restored);
  return restored;
}

}  // namespace sep::runtime
