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

bool can_bind(const Row& row) {
  if (std::isinf(row.lower) && std::isinf(row.upper)) return false;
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
    if (!verdict) verdict = try_fast_methods(warm_prices) ? second_thoughts() : try_harder();
    if (!verdict) return judge_.take();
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

  bool try_interior(Effort effort) {
    return solve_interior(*smooth_, effort, control_, [this](Point point) { return offer(std::move(point)); });
  }

  bool try_proximal() {
    solve_proximal(*smooth_, control_, [this](Point point) { return offer(std::move(point)); });
    return judge_.best().status == Status::optimal;
  }

  /// Two things can pass the certificate at rounding level and still deserve another verdict.
  std::optional<Answer> second_thoughts() {
    if (may_fade_away(instance_)) {
      if (auto ray = find_ray(instance_, control_)) return ray;
    }
    if (!hugs_steep_bound(instance_, judge_.best().x)) return std::nullopt;
    return solve_forced(judge_.best().steps > 20 || instance_.nonzeros() <= small_model);
  }

  std::optional<Answer> try_harder() {
    if (auto verdict = plainly_infeasible(instance_)) return verdict;
    if (auto verdict = held_at_pole(instance_, Doubles(instance_.rows.size(), 0.0))) return verdict;
    if (control_.should_stop()) return std::nullopt;
    if (try_interior(Effort::usual)) return second_thoughts();
    // A point that meets the rows settles feasibility, and saves a linear program as large as the model.
    Feasibility feasibility{judge_.best().certificate.primal <= certified_within, {}};
    if (!feasibility.feasible) feasibility = test_feasibility(instance_, control_);
    if (feasibility.infeasible) return feasibility.infeasible;
    if (auto ray = feasibility.feasible ? find_ray(instance_, control_) : std::nullopt) return ray;
    if (auto answer = solve_forced(true)) return answer;
    const bool solved = (!smooth_->is_quadratic() && try_proximal()) || try_interior(Effort::precise) ||
                        try_interior(Effort::rescaled) || (smooth_->is_quadratic() && try_proximal());
    return solved ? second_thoughts() : std::nullopt;
  }

  std::optional<Answer> solve_forced(bool search) {
    const std::optional<Forcing> forcing = find_forcing(instance_, search, control_);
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
};

}  // namespace

Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control) {
  return Dispatcher(instance, control).run(warm_prices);
}

}  // namespace sep::solvers
