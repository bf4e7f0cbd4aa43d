#include "convex/steps.hpp"

#include "convex/asymptote.hpp"
#include "convex/convex.hpp"
#include "diagnose/facial_reduction.hpp"
#include "methods/active_set/active_set.hpp"
#include "methods/corner/corner.hpp"
#include "methods/dual_newton/dual_newton.hpp"
#include "methods/one_row/one_row.hpp"
#include "methods/simplex/refined.hpp"
#include "methods/simplex/repricing.hpp"
#include "methods/simplex/simplex.hpp"
#include "presolve/boxing.hpp"
#include "presolve/condensing.hpp"
#include "presolve/snap.hpp"

namespace sep::solvers {
namespace {

/// Beyond this many variables, the one-row method's two passes would be outweighed by a search for ulps.
constexpr std::size_t most_to_snap = 100'000;
/// Up to this many nonzeros, an auxiliary linear program is too cheap to skip.
constexpr std::size_t small_model = 20'000;
constexpr std::size_t most_guessed_rows = 500;
/// Errors within this are at rounding level. One between this and `certified_within` is worth a second look.
constexpr double clean_within = 1e-12;
/// A method that goes on offering points that are certified but not clean is stopped after this many.
constexpr int most_unclean_offers = 8;

Point solve_by_prices(const Instance& instance, const Doubles& warm, const Control& control) {
  if (instance.rows.size() <= 1) return solve_one_row(instance, warm.empty() ? not_a_number : warm[0], control);
  return instance.strictly_convex() ? solve_dual_newton(instance, warm, control) : Point{};
}

}  // namespace

ConvexSolve::ConvexSolve(const Instance& instance, std::span<const double> warm_prices, const Control& control,
                         Scope scope)
    : instance_(instance),
      control_(control),
      presolve_(instance),
      presolved_(presolve_.instance()),
      blocks_(scope == Scope::whole ? find_blocks(presolved_) : nullptr),
      warm_prices_(presolve_.apply({{}, Doubles(warm_prices.begin(), warm_prices.end())}).prices),
      incumbent_(instance, control.threads()) {}

/// From a cold start, guessing which of very many rows bind takes more steps than the interior-point method needs.
bool ConvexSolve::suits_dual_newton() const {
  if (has_one_row() || !presolved_.strictly_convex()) return false;
  const auto inequalities =
      presolved_.rows.size() - static_cast<std::size_t>(std::ranges::count_if(presolved_.rows, &Row::equality));
  return !warm_prices_.empty() || inequalities <= std::max(most_guessed_rows, presolved_.size / 2);
}

bool ConvexSolve::has_few_variables() const { return suits_active_set(presolved_); }
bool ConvexSolve::is_coupled() const { return Condensing::applies_to(instance_); }
bool ConvexSolve::is_small_linear() const { return suits_simplex(presolved_, small_tableau); }
bool ConvexSolve::is_modest_linear() const { return !is_small_linear() && suits_simplex(presolved_, large_tableau); }
bool ConvexSolve::is_large_linear() const {
  return suits_simplex(presolved_, SIZE_MAX) && !suits_simplex(presolved_, large_tableau);
}
bool ConvexSolve::has_feasible_point() const {
  return has_point() && incumbent_.assessment().fit.primal <= feasible_within;
}
bool ConvexSolve::has_cancelling_prices() const { return prices_cancel(instance_, incumbent_.best()); }
bool ConvexSolve::is_near_steep_bound() const { return hugs_steep_bound(instance_, incumbent_.best().x); }
bool ConvexSolve::may_run_off() const {
  return incumbent_.best().certificate.dual > clean_within || may_fade_away(instance_);
}

bool ConvexSolve::is_feasibility_open() const {
  const Fit& fit = incumbent_.assessment().fit;
  return !fit.is_beyond_doubt() && !(fit.proves_feasible() && instance_.nonzeros() > small_model);
}

bool ConvexSolve::presumes_feasibility() const {
  return (verdict_ ? verdict_->status == Status::unbounded : is_certified()) && !is_feasible();
}

bool ConvexSolve::is_clean() const {
  const Assessment& best = incumbent_.assessment();
  return best.fit.is_beyond_doubt() && best.certificate.dual <= clean_within &&
         (best.certificate.gap <= clean_within || best.resolution > 0);
}

bool ConvexSolve::is_nearly_certified() const {
  return has_feasible_point() && !is_certified() && incumbent_.best().certificate.dual <= certified_within;
}

const Recentring& ConvexSolve::centred() const { return centred_ ? *centred_ : centred_.emplace(presolved_); }

Indices ConvexSolve::curved_rows() const {
  return where(instance_.rows.size(), [&](std::size_t i) { return instance_.rows[i].curved(); });
}

bool ConvexSolve::settle(std::optional<Answer> verdict) {
  if (!verdict) return false;
  verdict_ = std::move(verdict);
  return true;
}

bool ConvexSolve::offer(Point point) {
  if (point.x.size() != presolved_.size) return false;
  if (point.x.size() <= most_to_snap || presolved_.rows.size() > 1) snap_to_bounds(presolved_, point.x);
  return incumbent_.offer(presolve_.undo(std::move(point)));
}

Accept ConvexSolve::until_clean(const Recentring* recentring) {
  return [this, recentring, unclean = 0](Point point) mutable {
    return offer(recentring != nullptr ? recentring->undo(std::move(point)) : std::move(point)) &&
           (is_clean() || ++unclean >= most_unclean_offers);
  };
}

bool ConvexSolve::run_interior(Effort effort, const Recentring* recentring) {
  solve_interior(recentring != nullptr ? recentring->instance() : presolved_, effort, control_, until_clean(recentring),
                 [&] { return is_feasibility_open() && try_feasibility(); });
  return has_verdict() || is_certified();
}

bool ConvexSolve::run_proximal(const Recentring* recentring) {
  solve_proximal(recentring != nullptr ? recentring->instance() : presolved_, control_, until_clean(recentring));
  return is_certified();
}

bool ConvexSolve::try_corner() { return incumbent_.offer(solve_corner(instance_)); }
bool ConvexSolve::try_prices() { return offer(solve_by_prices(presolved_, warm_prices_, control_)); }
bool ConvexSolve::try_centred_prices() {
  return offer(centred().undo(solve_by_prices(centred().instance(), {}, control_)));
}

bool ConvexSolve::try_blocks() {
  const auto solve_core = [&](const Instance& core, Point near) {
    return solve_core_of_blocks(core, std::move(near), control_);
  };
  return offer(solve_blocks(presolved_, *blocks_, warm_prices_, control_, solve_core));
}

bool ConvexSolve::try_few_blocks() {
  return !has_blocks() && (blocks_ = find_blocks(presolved_, true)) && try_blocks();
}

bool ConvexSolve::try_active_set() {
  const Point point = solve_active_set(presolved_, control_);
  if (point.x.empty()) return false;
  const Accept accept = until_clean(nullptr);
  return accept(point) || finish_interior(presolved_, point, control_, accept) || is_certified();
}

bool ConvexSolve::try_refined_simplex() {
  return solve_refined(presolved_, control_, until_clean(nullptr)) || is_certified();
}

bool ConvexSolve::try_simplex() {
  return try_single_rows() || solve_simplex(presolved_, control_, [&](Answer found) {
           if (found.status == Status::infeasible) return try_feasibility();
           if (found.status == Status::optimal) return offer(std::move(found));
           const Doubles ray = presolve_.undo_ray(found.proof);
           std::ranges::fill(found.prices, 0);
           offer(std::move(found));
           return settle(verdict_from_ray(instance_, ray));
         });
}

bool ConvexSolve::try_with_matrix() {
  const Condensing condensing(instance_);
  const RowReduction reduction(condensing.instance());
  const auto accept = [&, unclean = 0](Point point) mutable {
    snap_to_bounds(reduction.instance(), point.x);
    const bool holds = incumbent_.offer(condensing.undo(reduction.undo(std::move(point))));
    return holds ? is_clean() || ++unclean >= most_unclean_offers : is_nearly_certified();
  };
  solve_interior(
      reduction.instance(), Effort::usual, control_, accept, [&] { return is_feasibility_open() && try_feasibility(); },
      condensing.cross());
  // The matrix and its squares round differently, which can be more than a tie between straight costs allows.
  if (!is_certified() && is_nearly_certified())
    finish_interior(presolved_, presolve_.apply(incumbent_.best()), control_, until_clean(nullptr));
  return has_verdict() || is_certified();
}

/// Where every variable's own optimum meets the rows, all slopes vanish, which leaves other methods no scale.
bool ConvexSolve::try_without_rows() {
  Instance free = presolved_;
  free.rows.clear();
  Point point = solve_one_row(free, 0, control_);
  point.prices.assign(presolved_.rows.size(), 0.0);
  return offer(std::move(point));
}

/// The same for costs that are flat, where the point must come from a method that heeds the rows.
bool ConvexSolve::try_without_prices() {
  Point point = incumbent_.best();
  point.prices.assign(instance_.rows.size(), 0.0);
  return incumbent_.offer(std::move(point));
}

bool ConvexSolve::try_vertex_prices() {
  Point point = incumbent_.best();
  Doubles prices = prices_at(presolved_, presolve_.apply(point).x, control_);
  if (prices.empty()) return false;
  point.prices = presolve_.undo({{}, std::move(prices)}).prices;
  return incumbent_.offer(std::move(point));
}

/// A side such as -1e30 most often stands for none, and ruins the scales of the methods.
bool ConvexSolve::try_without_far_sides() {
  constexpr double far_side_ratio = 1e12;
  Instance near = presolved_;
  bool has_far_side = false;
  for (Row& row : near.rows) {
    const bool is_lower = std::abs(row.lower) > std::abs(row.upper);
    double& side = is_lower ? row.lower : row.upper;
    if (std::isinf(side) || std::abs(side) <= far_side_ratio * std::max(1.0, constants_of(row))) continue;
    side = is_lower ? -infinity : infinity;
    has_far_side = true;
  }
  return has_far_side && offer(solve_convex(near, {}, control_.quiet(), Scope::within_step));
}

bool ConvexSolve::try_boxes() {
  return std::ranges::any_of(box_radii, [&](double radius) {
    const Boxing box(centred().instance(), radius);
    if (!box.is_identity()) solve_interior(box.instance(), Effort::usual, control_, until_clean(&centred()));
    return is_certified();
  });
}

/// A method that came near gives the others a place to start.
bool ConvexSolve::try_around_best() {
  const Recentring around(presolved_, presolve_.apply(incumbent_.best()).x);
  return run_interior(Effort::usual, &around) || run_proximal(&around);
}

bool ConvexSolve::try_single_rows() { return settle(plainly_infeasible(instance_)); }
bool ConvexSolve::try_fixed_at_pole() { return settle(held_at_pole(instance_, Doubles(instance_.rows.size(), 0.0))); }
bool ConvexSolve::try_ray() { return settle(find_ray(instance_, control_)); }
bool ConvexSolve::try_asymptotes() { return follow_asymptote(curved_rows()); }
bool ConvexSolve::try_face_of_row() { return solve_forced(reduce_face_of_row(instance_)); }
bool ConvexSolve::try_face() { return solve_forced(reduce_face(instance_, control_)); }
bool ConvexSolve::try_forcing() { return solve_forced(find_forcing(instance_, true, control_)); }

bool ConvexSolve::try_feasibility() {
  if (!feasibility_) feasibility_ = test_feasibility(instance_, control_);
  return settle(feasibility_->infeasible);
}

bool ConvexSolve::try_quick_forcing() {
  const bool is_worth_a_search = incumbent_.best().steps > 20 || instance_.nonzeros() <= small_model;
  return solve_forced(find_forcing(instance_, is_worth_a_search, control_));
}

/// At a true optimum no row that has a price can be loosened for nothing. If one can, the point is on its way out.
bool ConvexSolve::try_priced_asymptotes() {
  const Answer& best = incumbent_.best();
  const Indices rows = curved_rows();
  if (has_run_off(instance_, best.x)) return follow_asymptote(rows);
  return follow_asymptote(rows.gather(where(rows.size(), [&](std::size_t k) { return best.prices[rows[k]] != 0; })));
}

bool ConvexSolve::follow_asymptote(const Indices& rows) {
  const std::optional<Loosening> loosening = rows.empty() ? std::nullopt : find_loosening(instance_, rows, control_);
  if (!loosening) return false;
  std::optional<Answer> answer = solve_in_the_limit(instance_, *loosening, control_);
  // An optimum from there has gone no further along the ray than it must.
  if (answer && answer->status == Status::optimal) return incumbent_.offer(std::move(*answer), Incumbent::preferred);
  return settle(std::move(answer));
}

bool ConvexSolve::solve_forced(const std::optional<Forcing>& forcing) {
  if (!forcing) return false;
  if (settle(held_at_pole(forcing->instance(), forcing->weights()))) return true;
  Answer answer = solve_convex(forcing->instance(), {}, control_);
  if (answer.status == Status::stopped) return false;
  if (answer.status == Status::optimal) answer.kind = Proof::forced;
  answer.prices = forcing->undo({{}, std::move(answer.prices)}).prices;
  return settle(std::move(answer));
}

Answer ConvexSolve::finish() {
  const bool is_unproved = presumes_feasibility() && !incumbent_.assessment().fit.proves_feasible();
  Answer answer = verdict_ ? std::move(*verdict_) : incumbent_.take();
  if (verdict_) answer.check_seconds += incumbent_.best().check_seconds;
  if (is_unproved) std::tie(answer.status, answer.kind) = std::pair(Status::stopped, Proof::none);
  return answer;
}

}  // namespace sep::solvers
