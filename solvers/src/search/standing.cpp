#include "search/standing.hpp"

#include <numeric>

#include "check/certificate.hpp"
#include "search/local.hpp"
#include "search/search.hpp"

namespace sep::solvers {
namespace {

/// A region is closed a little inside the gap, so that rounding cannot put the final gap outside it.
constexpr double share_of_gap_used = 1 - 1e-6;
constexpr double huge_integer = 1e11;
constexpr double most_lost_to_rounding = 1e-6;
/// A bound is rounded up once it is this share of a step past a value that the objective can take.
constexpr double step_margin = 1e-4;
/// Past this many steps from its origin, an objective's own rounding comes near to that margin.
constexpr double most_steps = 1e10;
constexpr int completion_rounds = 6;
constexpr int polish_rounds = 200;

/// The objective as a row, if it is linear and has no jumps.
std::optional<Row> cost_row(const Functions& functions, Sum& constant) {
  const std::size_t size = functions.instance().size;
  Doubles slopes(size);
  for (std::size_t j = 0; j < size; ++j) {
    const Arcs arcs = functions.arcs(j);
    if (arcs.size() > 1 || !is_straight(arcs[0])) return std::nullopt;
    slopes[j] = arcs[0].term->slope[arcs[0].member];
    constant += arcs[0].term->offset[arcs[0].member];
  }
  return Row{Indices::run(0, size), Column(std::move(slopes))};
}

}  // namespace

bool has_huge_integer(const Instance& instance, const Doubles& x) {
  for (std::size_t k = 0; !x.empty() && k < instance.integers.size(); ++k) {
    if (std::abs(x[instance.integers[k]]) >= huge_integer) return true;
  }
  return false;
}

/// Beside huge integers no digit may be taken for noise, so a constant that is not exact counts against the plan.
Valuation valuation_of(const Instance& instance, const Doubles& x) {
  if (!has_huge_integer(instance, x)) return {objective_of(instance, x)};
  const auto rounding_in = [](double number) { return is_exactly_whole(number) ? 0 : epsilon * std::abs(number); };
  PreciseSum total;
  double doubt = rounding_in(instance.constant);
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      if (!term.covers(k, x[term.variables[k]])) continue;
      total += term.jet(k, x[term.variables[k]]).value;
      doubt += rounding_in(term.offset[k]) + rounding_in(term.slope[k]) * std::abs(x[term.variables[k]]);
    }
  }
  total += instance.constant;
  return {static_cast<double>(total.value()), doubt};
}

Standing::Standing(const Functions& functions, const Control& control)
    : functions_(functions), instance_(functions.instance()), control_(control), row_steps_(row_steps(instance_)) {
  best_.objective = infinity;
  best_.method = Method::branch_and_bound;
  Sum constant;
  constant += instance_.constant;
  if (const std::optional<Row> row = cost_row(functions, constant))
    cost_step_ = step_of(*row, [&](Index j) { return functions.is_integer(j); });
  cost_origin_ = constant.value();
}

/// Among very large whole numbers, a whole unit is a smaller share than any relative test can see.
bool Standing::misses_by_a_step(const Doubles& x) const {
  for (std::size_t i = 0; i < row_steps_.size(); ++i) {
    if (row_steps_[i] == 0) continue;
    const Activity activity = activity_of(instance_.rows[i], x);
    const double noise =
        row_steps_[i] == std::floor(row_steps_[i]) ? 0 : activity.noise() + rounding * instance_.rows[i].constants;
    if (std::abs(instance_.rows[i].excess(activity.value(), 0)) > row_steps_[i] / 2 + noise) return true;
  }
  return false;
}

bool Standing::offer(Doubles x, bool is_certified) {
  const double objective = valuation_of(instance_, x).objective;
  if (!(objective < best()) || !std::isfinite(objective) || misses_by_a_step(x)) return false;
  if (!is_certified && !fit_of(instance_, x).proves_feasible()) return false;
  best_.x = std::move(x);
  best_.objective = objective;
  is_polished_ = false;
  return true;
}

Doubles Standing::complete(Doubles x, const Control& control) {
  Point point = solve_locally(functions_, std::move(x), completion_rounds, control);
  if (!point.x.empty() && offer(point.x) && instance_.convex) {
    is_polished_ = std::ranges::any_of(point.prices, [](double price) { return !std::isnan(price); });
    best_.prices = std::move(point.prices);
  }
  return std::move(point.x);
}

double Standing::allowed_gap() const { return std::max(control_.gap(), certified_within); }

double Standing::rounded_up(double bound) const {
  const double steps = (bound - cost_origin_) / cost_step_;
  if (!(std::abs(steps) + std::abs(cost_origin_ / cost_step_) < most_steps)) return bound;
  return std::max(bound, cost_origin_ + cost_step_ * std::ceil(steps - step_margin));
}

double Standing::cutoff_for(double objective) const {
  if (std::isinf(objective)) return objective;
  // Where large terms cancel, whole numbers can still tell plans apart that the rounding of a bound cannot.
  const bool is_blurred = instance_.integers.empty() || std::abs(objective) <= resolution_;
  const double blur = is_blurred ? resolution_ : std::min(resolution_, most_lost_to_rounding * std::abs(objective));
  const double within_gap = objective - std::max(control_.gap() * share_of_gap_used * std::abs(objective), blur);
  // Any bound past the last value below that rounds up to within the gap.
  const double past_last = rounded_up(within_gap + 2 * step_margin * cost_step_) - cost_step_ * (1 - 2 * step_margin);
  const double past_next = objective - cost_step_ * (1 - 2 * step_margin);
  const double stepped = std::min(past_last, past_next);
  return rounded_up(stepped) >= within_gap - rounding * std::abs(objective) ? std::min(stepped, within_gap)
                                                                            : within_gap;
}

double Standing::gap_between(double objective, double bound) const {
  if (std::isinf(objective)) return infinity;
  const double gap = objective - bound;
  const bool is_same_step = gap <= rounding * std::abs(objective) && gap < step_margin * cost_step_;
  return is_same_step ? 0 : relative_gap(gap, objective, resolution_, allowed_gap());
}

void Standing::raise_bound(double bound, Method method, double doubt) {
  bound = std::max(bound, rounded_up(bound - doubt));
  if (bound > bound_) std::tie(bound_, best_.method) = std::pair(bound, method);
}

void Standing::report(Method method, double bound, double objective) const {
  objective = std::min(objective, best());
  bound = std::min(std::max(bound_, rounded_up(bound)), objective);
  control_.report({name_of(method), best_.steps, 0, gap_between(objective, bound),
                   std::isinf(objective) ? std::nullopt : std::optional(objective), bound});
}

void Standing::polish() {
  best_.prices.assign(instance_.rows.size(), not_a_number);
  Point polished = solve_locally(functions_, best_.x, polish_rounds, control_);
  const double objective = polished.x.empty() ? infinity : valuation_of(instance_, polished.x).objective;
  if (objective <= best() + std::max(tied_within * std::abs(best()), resolution_) &&
      fit_of(instance_, polished.x).primal <= feasible_within)
    std::tie(best_.x, best_.prices, best_.objective) =
        std::tuple(std::move(polished.x), std::move(polished.prices), objective);
}

Answer Standing::finish() {
  const bool is_borrowed = best_.method == Method::highs || best_.method == Method::outer_approximation;
  if (best_.x.empty() && bound_ == infinity) {
    std::vector<Index> rows(instance_.rows.size());
    std::iota(rows.begin(), rows.end(), 0);
    Answer none = no_whole_point(instance_, std::move(rows));
    if (is_borrowed) std::tie(none.kind, none.method) = std::pair(Proof::highs, best_.method);
    return none;
  }
  if (!best_.x.empty() && !is_polished_) polish();
  best_.bound = bound();
  if (best_.x.empty()) return std::move(best_);
  best_.certificate = {fit_of(instance_, best_.x).primal, not_a_number, gap_to(bound())};
  if (best_.certificate.gap <= allowed_gap() && best_.certificate.primal <= feasible_within)
    std::tie(best_.status, best_.kind) = std::pair(Status::optimal, is_borrowed ? Proof::highs : Proof::search);
  return std::move(best_);
}

}  // namespace sep::solvers
