#include "convex.hpp"

#include "corner.hpp"
#include "dual_newton/dual_newton.hpp"
#include "interior/interior.hpp"
#include "judge.hpp"
#include "one_row/one_row.hpp"
#include "presolve/recentring.hpp"
#include "presolve/row_reduction.hpp"
#include "presolve/smoothing.hpp"
#include "simplex/repricing.hpp"
#include "simplex/simplex.hpp"
#include "snap.hpp"
#include "verdict/verdict.hpp"

namespace sep::solvers {
namespace {

/// Beyond this many variables, the one-row method's two passes would be outweighed by a search for ulps.
constexpr std::size_t most_to_snap = 100'000;
/// Up to this many nonzeros, an auxiliary linear program is too cheap to skip.
constexpr std::size_t small_model = 20'000;

/// Errors within this are at rounding level. One between this and `certified_within` is worth a second look.
constexpr double clean_within = 1e-12;
/// A method that goes on offering points that are certified but not clean is stopped after this many.
constexpr int most_unclean_offers = 8;

class Dispatcher {
 public:
  Dispatcher(const Instance& instance, const Control& control)
      : instance_(instance),
        control_(control),
        smoothing_(instance),
        reduction_(smoothing_.instance()),
        smooth_(reduction_.instance()),
        judge_(instance, control.threads()) {}

  Answer run(std::span<const double> warm_prices) {
    // A curved row that falls short only in the limit would let a method wander off to where rounding hides it.
    if (instance_.has_curved_rows() && !settle(plainly_infeasible(instance_)))
      settle(solve_forced(find_pinching_row(instance_)));
    if (!verdict_ && !try_fast_methods(reduction_.reduce(warm_prices))) try_harder();
    if (!verdict_ && is_certified()) think_again();
    Answer answer = verdict_ ? std::move(*verdict_) : judge_.take();
    if (verdict_) answer.check_seconds += judge_.best().check_seconds;
    const bool needs_a_point = answer.status == Status::unbounded || (!verdict_ && answer.status == Status::optimal);
    if (!needs_a_point || is_known_feasible()) return answer;
    // Far out, rounding hides a conflict between rows, so a point found there proves nothing.
    if (feasibility().infeasible) return *feasibility().infeasible;
    if (feasibility().feasible || judge_.assessment().fit.proves_feasible()) return answer;
    std::tie(answer.status, answer.kind) = std::pair(Status::stopped, Proof::none);
    return answer;
  }

 private:
  bool settle(std::optional<Answer> verdict) {
    if (verdict) verdict_ = std::move(verdict);
    return verdict_.has_value();
  }

  const Feasibility& feasibility() {
    if (!feasibility_) feasibility_ = test_feasibility(instance_, control_);
    return *feasibility_;
  }

  /// A point that meets the rows settles feasibility, and saves a linear program as large as the model.
  [[nodiscard]] bool is_known_feasible() const {
    const Fit& fit = judge_.assessment().fit;
    return fit.is_beyond_doubt() || (fit.proves_feasible() && instance_.nonzeros() > small_model);
  }

  bool offer(Point point) {
    if (point.x.size() != smooth_.size) return false;
    if (point.x.size() <= most_to_snap || smooth_.rows.size() > 1) snap_to_bounds(smooth_, point.x);
    point.x = smoothing_.restore(std::move(point.x));
    point.prices = reduction_.restore(std::move(point.prices));
    return judge_.offer(std::move(point));
  }

  [[nodiscard]] bool is_certified() const { return judge_.best().status == Status::optimal; }
  [[nodiscard]] bool is_clean() const {
    const Assessment& best = judge_.assessment();
    return best.fit.is_beyond_doubt() && best.certificate.dual <= clean_within &&
           (best.certificate.gap <= clean_within || best.resolution > 0);
  }

  /// For a method that works on `smooth_`, or on its recentring.
  [[nodiscard]] Accept until_clean(const Recentring* recentring) {
    return [this, recentring, unclean = 0](Point point) mutable {
      return offer(recentring != nullptr ? recentring->restore(std::move(point)) : std::move(point)) &&
             (is_clean() || ++unclean >= most_unclean_offers);
    };
  }

  static Point solve_by_prices(const Instance& instance, const Doubles& warm, const Control& control) {
    if (instance.rows.size() <= 1) return solve_one_row(instance, warm.empty() ? not_a_number : warm[0], control);
    return instance.strictly_convex() ? solve_dual_newton(instance, warm, control) : Point{};
  }

  bool try_fast_methods(const Doubles& warm) {
    if (check_corner(instance_).all() && judge_.offer(solve_corner(instance_))) return true;
    return offer(solve_by_prices(smooth_, warm, control_)) || try_simplex(small_tableau);
  }

  bool try_simplex(std::size_t most_entries) {
    if (!suits_simplex(smooth_, most_entries) || settle(plainly_infeasible(instance_))) return verdict_.has_value();
    return solve_simplex(smooth_, control_, [&](Answer found) {
      if (found.status == Status::infeasible) return settle(feasibility().infeasible);
      if (found.status == Status::optimal) return offer(std::move(found));
      const Doubles ray = smoothing_.restore_ray(found.proof);
      std::ranges::fill(found.prices, 0);
      offer(std::move(found));
      return settle(verdict_from_ray(instance_, ray));
    });
  }

  bool try_interior(Effort effort, const Recentring* recentring = nullptr) {
    if (!control_.should_stop())
      solve_interior(recentring != nullptr ? recentring->instance() : smooth_, effort, control_,
                     until_clean(recentring));
    return is_certified();
  }

  bool try_proximal(const Recentring* recentring = nullptr) {
    solve_proximal(recentring != nullptr ? recentring->instance() : smooth_, control_, until_clean(recentring));
    return is_certified();
  }

  /// Where every variable's own optimum meets the rows, all slopes vanish, which leaves other methods no scale.
  bool try_without_rows() {
    Instance free = smooth_;
    free.rows.clear();
    Point point = solve_one_row(free, 0, control_);
    point.prices.assign(smooth_.rows.size(), 0.0);
    return offer(std::move(point));
  }

  /// The same for costs that are flat, where the point must come from a method that heeds the rows.
  bool try_without_prices() {
    Point point = judge_.best();
    point.prices.assign(instance_.rows.size(), 0.0);
    return !point.x.empty() && judge_.offer(std::move(point));
  }

  bool try_other_prices() {
    if (judge_.best().x.empty() || !(judge_.assessment().fit.primal <= feasible_within)) return false;
    Point point = judge_.best();
    point.prices = prices_at(smooth_, smoothing_.cut(point.x), control_);
    if (point.prices.empty()) return false;
    point.prices = reduction_.restore(std::move(point.prices));
    return judge_.offer(std::move(point));
  }

  bool try_recentred(const Recentring& centred) {
    return !centred.is_identity() && (offer(centred.restore(solve_by_prices(centred.instance(), {}, control_))) ||
                                      try_interior(Effort::usual, &centred));
  }

  /// A method that came near gives the others a place to start.
  bool try_from_best() {
    if (judge_.best().x.empty()) return false;
    const Recentring around(smooth_, smoothing_.cut(judge_.best().x));
    return try_interior(Effort::usual, &around) || try_proximal(&around);
  }

  bool try_harder() {
    if (settle(plainly_infeasible(instance_)) || settle(held_at_pole(instance_, Doubles(instance_.rows.size(), 0.0))) ||
        try_without_rows())
      return true;
    const Recentring centred(smooth_);
    const bool quadratic = smooth_.is_quadratic();
    if ((!quadratic && try_recentred(centred)) || try_interior(Effort::usual) || try_without_prices()) return true;
    if (control_.should_stop() || find_verdict() || try_simplex(large_tableau) || try_other_prices()) return true;
    return (!quadratic && try_proximal(&centred)) || try_interior(Effort::precise) || try_interior(Effort::rescaled) ||
           (quadratic && (try_recentred(centred) || try_proximal())) || try_without_prices() || try_from_best() ||
           try_other_prices();
  }

  bool find_verdict() {
    const bool feasible = is_known_feasible() || feasibility().feasible;
    if (!feasible && settle(feasibility().infeasible)) return true;
    if (feasible && (settle(find_ray(instance_, control_)) || follow_asymptote(curved_rows()))) return true;
    return settle(solve_forced(find_pinching_rows(instance_, control_))) ||
           settle(solve_forced(find_forcing(instance_, true, control_)));
  }

  /// Some points are within the gap of the bound, and still the model has no optimum, or no finite prices.
  bool think_again() {
    const Answer& best = judge_.best();
    if ((best.certificate.dual > clean_within || may_fade_away(instance_)) && settle(find_ray(instance_, control_)))
      return true;
    // At a true optimum no row that has a price can be loosened for nothing. If one can, the point is on its way out.
    const Indices curved = curved_rows();
    if (follow_asymptote(has_run_off(instance_, best.x) ? curved
                                                        : curved.gather(where(curved.size(), [&](std::size_t k) {
                                                            return best.prices[curved[k]] != 0;
                                                          }))))
      return true;
    if (prices_cancel(instance_, best) && settle(solve_forced(find_pinching_rows(instance_, control_)))) return true;
    return hugs_steep_bound(instance_, best.x) &&
           settle(
               solve_forced(find_forcing(instance_, best.steps > 20 || instance_.nonzeros() <= small_model, control_)));
  }

  [[nodiscard]] Indices curved_rows() const {
    return where(instance_.rows.size(), [&](std::size_t i) { return instance_.rows[i].curved(); });
  }

  bool follow_asymptote(const Indices& rows) {
    const std::optional<Loosening> loosening = rows.empty() ? std::nullopt : find_loosening(instance_, rows, control_);
    if (!loosening) return false;
    std::optional<Answer> answer = solve_in_the_limit(instance_, *loosening, control_);
    // An optimum from there has gone no further along the ray than it must.
    if (answer && answer->status == Status::optimal) return judge_.offer(std::move(*answer), Judge::preferred);
    return settle(std::move(answer));
  }

  std::optional<Answer> solve_forced(const std::optional<Forcing>& forcing) {
    if (!forcing) return std::nullopt;
    if (auto verdict = held_at_pole(forcing->instance, forcing->weights)) return verdict;
    Answer answer = solve_convex(forcing->instance, {}, control_);
    if (answer.status == Status::stopped) return std::nullopt;
    if (answer.status == Status::optimal) answer.kind = Proof::forced;
    for (std::size_t i = 0; i < answer.prices.size(); ++i) {
      if (forcing->weights[i] != 0) answer.prices[i] = not_a_number;
    }
    return answer;
  }

  const Instance& instance_;
  const Control& control_;
  Smoothing smoothing_;
  RowReduction reduction_;
  const Instance& smooth_;  ///< without kinks, and without redundant rows
  Judge judge_;
  std::optional<Answer> verdict_;  ///< in place of the judge's point
  std::optional<Feasibility> feasibility_;
};

}  // namespace

Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control) {
  return Dispatcher(instance, control).run(warm_prices);
}

}  // namespace sep::solvers
