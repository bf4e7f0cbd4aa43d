#include "convex.hpp"

#include "corner.hpp"
#include "dual_newton/dual_newton.hpp"
#include "interior/interior.hpp"
#include "judge.hpp"
#include "one_row/one_row.hpp"
#include "smoothing.hpp"
#include "snap.hpp"
#include "verdict/verdict.hpp"

namespace sep::solvers {
namespace {

/// Beyond this many variables, the one-row method's two passes would be outweighed by a search for ulps.
constexpr std::size_t most_to_snap = 100'000;
/// Up to this many nonzeros, an auxiliary linear program is too cheap to skip.
constexpr std::size_t small_model = 20'000;

/// A certificate within this is at rounding level. One between this and `certified_within` is worth a second look.
constexpr double clean_within = 1e-12;
/// A method that goes on offering points that are certified but not clean is stopped after this many.
constexpr int most_unclean_offers = 8;

bool can_bind(const Row& row) {
  if (row.lower == -infinity && row.upper == infinity) return false;
  return row.curved() || (!row.variables.empty() && row.coefficients.any([](double a) { return a != 0; }));
}

class Dispatcher {
 public:
  Dispatcher(const Instance& instance, const Control& control)
      : instance_(instance),
        control_(control),
        smoothing_(instance),
        smooth_(&smoothing_.instance()),
        live_rows_(where(instance.rows.size(), [&](std::size_t i) { return can_bind(instance.rows[i]); })),
        judge_(instance, control.threads()) {
    if (live_rows_.size() == instance.rows.size()) return;
    reduced_ = *smooth_;
    std::erase_if(reduced_.rows, [](const Row& row) { return !can_bind(row); });
    smooth_ = &reduced_;
  }

  Answer run(std::span<const double> warm_prices) {
    std::optional<Answer> verdict;
    // A curved row that falls short only in the limit would let a method wander off to where rounding hides it.
    if (instance_.has_curved_rows()) verdict = plainly_infeasible(instance_);
    if (!verdict && instance_.has_curved_rows()) verdict = solve_forced(find_pinching_row(instance_));
    if (!verdict) verdict = try_fast_methods(warm_prices) ? second_thoughts() : try_harder();
    if (!verdict) return judge_.take();
    // Far out along a ray, rounding hides a conflict between rows, so a point found there proves nothing.
    if (verdict->status == Status::unbounded && !known_feasible_) {
      if (auto conflict = test_feasibility(instance_, control_).infeasible) verdict = conflict;
    }
    verdict->check_seconds += judge_.best().check_seconds;
    return std::move(*verdict);
  }

 private:
  bool offer(Point point) {
    if (point.x.size() != smooth_->size) return false;
    if (point.x.size() <= most_to_snap || smooth_->rows.size() > 1) snap_to_bounds(*smooth_, point.x);
    point.x = smoothing_.restore(std::move(point.x));
    if (smooth_ == &reduced_) {
      Doubles prices(instance_.rows.size(), 0.0);
      for (std::size_t k = 0; k < live_rows_.size(); ++k) prices[live_rows_[k]] = point.prices[k];
      point.prices = std::move(prices);
    }
    return judge_.offer(std::move(point));
  }

  bool try_fast_methods(std::span<const double> warm_prices) {
    Doubles warm;
    for (std::size_t k = 0; !warm_prices.empty() && k < live_rows_.size(); ++k)
      warm.push_back(warm_prices[live_rows_[k]]);
    if (check_corner(instance_).all() && judge_.offer(solve_corner(instance_))) return true;
    if (smooth_->rows.size() <= 1)
      return offer(solve_one_row(*smooth_, warm.empty() ? not_a_number : warm[0], control_));
    return smooth_->strictly_convex() && offer(solve_dual_newton(*smooth_, warm, control_));
  }

  [[nodiscard]] bool is_certified() const { return judge_.best().status == Status::optimal; }
  [[nodiscard]] bool is_clean() const { return Assessment{judge_.best().certificate, 0}.worst() <= clean_within; }

  [[nodiscard]] Accept until_clean() {
    return [this, unclean = 0](Point point) mutable {
      return offer(std::move(point)) && (is_clean() || ++unclean >= most_unclean_offers);
    };
  }

  bool try_interior(Effort effort) {
    if (!control_.should_stop()) solve_interior(*smooth_, effort, control_, until_clean());
    return is_certified();
  }

  bool try_proximal() {
    solve_proximal(*smooth_, control_, until_clean());
    return is_certified();
  }

  /// Where every variable's own optimum meets the rows, all slopes vanish, which leaves other methods no scale.
  bool try_without_rows() {
    Instance free = *smooth_;
    free.rows.clear();
    Point point = solve_one_row(free, 0, control_);
    point.prices.assign(smooth_->rows.size(), 0.0);
    return offer(std::move(point));
  }

  /// The same for costs that are flat, where the point must come from a method that heeds the rows.
  bool try_without_prices() {
    Point point = judge_.best();
    point.prices.assign(instance_.rows.size(), 0.0);
    return !point.x.empty() && judge_.offer(std::move(point));
  }

  /// Some things pass the certificate and still deserve another verdict.
  std::optional<Answer> second_thoughts() {
    const Answer& best = judge_.best();
    if (best.certificate.primal > clean_within) {
      if (auto verdict = plainly_infeasible(instance_)) return verdict;
      if (auto verdict =
              instance_.nonzeros() <= small_model ? test_feasibility(instance_, control_).infeasible : std::nullopt)
        return verdict;
    }
    if (best.certificate.dual > clean_within || may_fade_away(instance_)) {
      if (auto ray = find_ray(instance_, control_)) return ray;
    }
    if (auto ray = loosens_a_priced_row()) return ray;
    if (prices_cancel(instance_, best)) {
      if (auto pinched = solve_forced(find_pinching_rows(instance_, control_))) return pinched;
    }
    if (!hugs_steep_bound(instance_, best.x)) return std::nullopt;
    return solve_forced(find_forcing(instance_, best.steps > 20 || instance_.nonzeros() <= small_model, control_));
  }

  /// At a true optimum no row that has a price can be loosened for nothing. If one can, the point is on its way out.
  std::optional<Answer> loosens_a_priced_row() {
    const Answer& best = judge_.best();
    if (best.x.empty() || !(best.certificate.primal <= certified_within && best.certificate.gap <= certified_within))
      return std::nullopt;
    const Indices priced =
        where(instance_.rows.size(), [&](std::size_t i) { return instance_.rows[i].curved() && best.prices[i] != 0; });
    const auto loosening = priced.empty() ? std::nullopt : find_loosening(instance_, priced, control_);
    return loosening ? std::optional(loosening->ray) : std::nullopt;
  }

  /// A row that can be loosened without limit holds nothing back, so the instance is unbounded if it is without it.
  std::optional<Answer> unbounded_without_a_row() {
    const Indices curved = where(instance_.rows.size(), [&](std::size_t i) { return instance_.rows[i].curved(); });
    const auto loosening = curved.empty() ? std::nullopt : find_loosening(instance_, curved, control_);
    if (!loosening || loosening->vanishing == no_index) return std::nullopt;
    Instance freed = instance_;
    freed.rows[loosening->vanishing] = Row{};
    Answer answer = solve_convex(freed, {}, control_.quiet());
    if (answer.status != Status::unbounded) return std::nullopt;
    for (std::size_t j = 0; j < instance_.size; ++j)
      answer.proof[j] = answer.proof[j] != 0 ? answer.proof[j] : loosening->ray.proof[j];
    return answer;
  }

  std::optional<Answer> find_verdict() {
    // A point that meets the rows settles feasibility, and saves a linear program as large as the model.
    Feasibility feasibility{judge_.best().certificate.primal <= clean_within, {}};
    if (!feasibility.feasible) {
      feasibility = test_feasibility(instance_, control_);
      known_feasible_ = feasibility.feasible;
    }
    if (feasibility.infeasible) return feasibility.infeasible;
    if (auto ray = feasibility.feasible ? find_ray(instance_, control_) : std::nullopt) return ray;
    if (auto ray = feasibility.feasible ? unbounded_without_a_row() : std::nullopt) return ray;
    if (auto pinched = solve_forced(find_pinching_rows(instance_, control_))) return pinched;
    return solve_forced(find_forcing(instance_, true, control_));
  }

  std::optional<Answer> try_harder() {
    if (auto verdict = plainly_infeasible(instance_)) return verdict;
    if (auto verdict = held_at_pole(instance_, Doubles(instance_.rows.size(), 0.0))) return verdict;
    if (try_without_rows() || try_interior(Effort::usual) || try_without_prices()) return second_thoughts();
    if (control_.should_stop()) return std::nullopt;
    if (auto verdict = find_verdict()) return verdict;
    const bool solved = (!smooth_->is_quadratic() && try_proximal()) || try_interior(Effort::precise) ||
                        try_interior(Effort::rescaled) || (smooth_->is_quadratic() && try_proximal()) ||
                        try_without_prices();
    return solved ? second_thoughts() : control_.should_stop() ? std::nullopt : loosens_a_priced_row();
  }

  std::optional<Answer> solve_forced(const std::optional<Forcing>& forcing) {
    if (!forcing) return std::nullopt;
    if (auto verdict = held_at_pole(forcing->instance, forcing->weights)) return verdict;
    Answer answer = solve_convex(forcing->instance, {}, control_);
    if (answer.status == Status::stopped) return std::nullopt;
    for (std::size_t i = 0; i < answer.prices.size(); ++i) {
      if (forcing->weights[i] != 0) answer.prices[i] = not_a_number;
    }
    return answer;
  }

  const Instance& instance_;
  const Control& control_;
  Smoothing smoothing_;
  Instance reduced_;
  const Instance* smooth_;  ///< without kinks, and without rows that cannot bind
  Indices live_rows_;
  Judge judge_;
  bool known_feasible_ = false;  ///< by test_feasibility
};

}  // namespace

Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control) {
  return Dispatcher(instance, control).run(warm_prices);
}

}  // namespace sep::solvers
