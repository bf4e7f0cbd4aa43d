// `x > 100` has no least x. A search takes the next double for one, which meets any row that 100 itself does; so its
// bound holds, but its plan may be none. If the rows leave that plan room to move off the jump, its value is the limit,
// and all that is left to ask is whether some plan attains it. If they leave none, the search is made again with the
// open sides pushed away from their jumps.

#include "check/activity.hpp"
#include "check/certificate.hpp"
#include "search/local.hpp"
#include "search/search.hpp"

namespace sep::solvers {
namespace {

/// As shares of a side's size.
constexpr double beside_within = 1e-11;
constexpr double least_push = 1e-9;
constexpr double small_push = 1e-6;
/// HiGHS goes wrong on data that differ by about its tolerance, so it is given nothing nearer than this.
constexpr double push_for_highs = 1e-4;
constexpr double large_push = 1e-3;
/// The least push moves every row by this many times its tolerance.
constexpr double tolerances_pushed = 100;
constexpr int rounds_off_side = 6;
constexpr int most_coarse_searches = 5;

class OpenSides {
 public:
  OpenSides(const Instance& instance, const Doubles& x, const Control& control)
      : instance_(instance), control_(control) {
    const Functions functions(instance);
    const ImpliedBounds bounds(functions);
    Doubles row_sizes;
    for (const Row& row : instance.rows) row_sizes.push_back(activity_of(row, x).size + row.constants);
    for (const Break& gap : instance.breaks) {
      const Index j = gap.variable;
      const double jump = std::abs(gap.open_above ? gap.below : gap.above);
      const double stated = finite_or(instance.upper[j] - instance.lower[j], 1);
      const double implied = finite_or(bounds.upper[j] - bounds.lower[j], 1);
      sizes_.push_back(jump > 0 ? jump : implied > beside_within * stated ? implied : stated);
      double noise = 0;
      for (const auto& [row, a] : functions.column(j))
        noise = std::max(noise, finite_or(feasible_within * row_sizes[row] / std::abs(a), 0));
      least_pushes_.push_back(tolerances_pushed * noise);
    }
  }

  Answer resolve(Answer answer) {
    if (close_sides(instance_, answer) == no_index) return answer;
    // Beside a limit of 0, the next double makes a relative gap of 1.
    const bool is_proved = answer.status == Status::optimal || answer.objective - answer.bound <= nearly_zero;
    if (!is_proved) return answer;
    std::tie(answer.status, answer.certificate.gap) =
        std::pair(Status::optimal, answer.status == Status::optimal ? answer.certificate.gap : 0);
    if (answer.kind == Proof::none) answer.kind = Proof::search;
    if (std::optional<Answer> verdict = judge_limit(answer)) return std::move(*verdict);
    return search_again(answer);
  }

 private:
  /// The breaks on whose open side `x` is. `pushed` has the instance's breaks, perhaps widened.
  [[nodiscard]] std::vector<Index> open_sides_at(const Instance& pushed, const Doubles& x) const {
    std::vector<Index> found;
    for (Index b = 0; !x.empty() && b < pushed.breaks.size(); ++b) {
      const Break& gap = pushed.breaks[b];
      const double near = std::max(beside_within * sizes_[b], least_pushes_[b] / tolerances_pushed);
      const double value = x[gap.variable];
      if ((gap.open_above && value >= gap.above && value <= gap.above + near) ||
          (gap.open_below && value <= gap.below && value >= gap.below - near))
        found.push_back(b);
    }
    return found;
  }

  /// Moves variables from open sides to the closed ones beside them, where that costs nothing. Returns a break on whose
  /// open side one stays, or `no_index`.
  Index close_sides(const Instance& pushed, Answer& answer) const {
    constexpr std::size_t most_tried_singly = 50;
    const std::vector<Index> sides = open_sides_at(pushed, answer.x);
    if (sides.empty()) return no_index;
    const Functions functions(pushed);
    const auto try_closing = [&](std::span<const Index> some) {
      Doubles x = answer.x;
      for (const Index b : some) {
        const Break& gap = pushed.breaks[b];
        x[gap.variable] = x[gap.variable] >= gap.above ? gap.below : gap.above;
      }
      Point point = solve_locally(functions, std::move(x), 1, control_);
      const double objective = fit_of(pushed, point.x).proves_feasible() ? objective_of(pushed, point.x) : infinity;
      if (!(objective <= answer.objective + tied_within * std::abs(answer.objective))) return false;
      std::tie(answer.x, answer.prices, answer.objective) =
          std::tuple(std::move(point.x), std::move(point.prices), objective);
      return true;
    };
    if (!try_closing(sides) && sides.size() > 1) {
      for (std::size_t k = 0; k < std::min(sides.size(), most_tried_singly); ++k) try_closing({&sides[k], 1});
    }
    const std::vector<Index> left = open_sides_at(pushed, answer.x);
    return left.empty() ? no_index : left[0];
  }

  /// No side is pushed more than half way through its cell. `only` may pick out some breaks.
  [[nodiscard]] Instance pushed_by(double share, const std::vector<bool>& only = {}) const {
    Instance pushed = instance_;
    const std::vector<Break>& breaks = instance_.breaks;
    for (std::size_t b = 0; b < breaks.size(); ++b) {
      if (!only.empty() && !only[b]) continue;
      const Index j = breaks[b].variable;
      const double start = b > 0 && breaks[b - 1].variable == j ? breaks[b - 1].above : instance_.lower[j];
      const double end =
          b + 1 < breaks.size() && breaks[b + 1].variable == j ? breaks[b + 1].below : instance_.upper[j];
      const double push = std::max(share * sizes_[b], least_pushes_[b]);
      Break& gap = pushed.breaks[b];
      if (gap.open_below) gap.below -= std::min(push, (gap.below - start) / 2);
      if (gap.open_above) gap.above += std::min(push, (end - gap.above) / 2);
    }
    return pushed;
  }

  /// The best plan that makes the same decisions as `x` in `pushed`; empty if there is none.
  [[nodiscard]] Point same_decisions_in(const Instance& pushed, Doubles x) const {
    for (std::size_t b = 0; b < pushed.breaks.size(); ++b) {
      const Break& gap = pushed.breaks[b];
      double& value = x[gap.variable];
      if (value > gap.below && value < gap.above) value = value >= instance_.breaks[b].above ? gap.above : gap.below;
    }
    Point point = solve_locally(Functions(pushed), std::move(x), rounds_off_side, control_);
    return fit_of(pushed, point.x).proves_feasible() ? point : Point{};
  }

  [[nodiscard]] Answer with_plan(Answer answer, Point plan) const {
    answer.objective = objective_of(instance_, plan.x);
    answer.certificate.primal = fit_of(instance_, plan.x).primal;
    std::tie(answer.x, answer.prices) = std::pair(std::move(plan.x), std::move(plan.prices));
    return answer;
  }

  /// For a best plan that is on an open side. Nothing if the rows hold it there.
  [[nodiscard]] std::optional<Answer> judge_limit(const Answer& limit) const {
    std::optional<Answer> off;
    for (const double share : {large_push, small_push, least_push}) {
      // So small a push would cost nothing that can be seen.
      if (share == least_push && off) break;
      Point plan = same_decisions_in(pushed_by(share), limit.x);
      if (plan.x.empty()) continue;
      off = with_plan(limit, std::move(plan));
      if (off->objective - limit.objective <= tied_within * std::abs(limit.objective) + limit.resolution) return off;
    }
    if (!off) return std::nullopt;
    const Instance far = pushed_by(large_push);
    Answer other = search(far, control_.quiet());
    if (other.status == Status::stopped) {
      std::tie(off->status, off->kind) = std::pair(Status::stopped, Proof::none);
      return off;
    }
    const bool is_off = close_sides(far, other) == no_index;
    const double allowed =
        (is_off ? std::max(control_.gap(), certified_within) : tied_within) * std::abs(other.objective);
    const double loss = other.objective - (is_off ? limit.bound : limit.objective);
    if (other.status != Status::optimal || !(loss <= allowed + limit.resolution + nearly_zero))
      return only_approached(limit);
    Answer attained = with_plan(limit, std::move(other));
    attained.bound = std::min(attained.bound, attained.objective);
    if (loss > limit.resolution + nearly_zero)
      attained.certificate.gap = std::max(attained.certificate.gap, relative_error(loss, std::abs(attained.objective)));
    return attained;
  }

  /// What HiGHS's push hides is not searched, so only the sides that plans come to lie on are pushed. `near` becomes
  /// the instance that was searched.
  Answer search_coarsely(Answer answer, Instance& near) const {
    std::vector<bool> is_pushed(instance_.breaks.size());
    near = instance_;
    for (int round = 1;; ++round) {
      bool has_new = false;
      for (const Index b : open_sides_at(near, answer.x)) {
        has_new = has_new || !is_pushed[b];
        is_pushed[b] = true;
      }
      if (!has_new) return answer;
      if (round == most_coarse_searches) is_pushed.assign(is_pushed.size(), true);
      near = pushed_by(push_for_highs, is_pushed);
      answer = search(near, control_.quiet());
      answer.unsearched_share = push_for_highs;
      close_sides(near, answer);
    }
  }

  [[nodiscard]] Answer search_again(const Answer& first) const {
    Instance near = pushed_by(least_push);
    Answer nearby = search(near, control_.quiet(), Reach::exact_and_brief);
    if (nearby.status == Status::stopped && !control_.should_stop()) nearby = search_coarsely(first, near);
    if (nearby.status == Status::infeasible && nearby.unsearched_share > 0) {
      near = pushed_by(least_push);
      nearby = search(near, control_.quiet(), Reach::exact);
    }
    nearby.attempts = first.attempts;
    if (close_sides(near, nearby) == no_index || nearby.status != Status::optimal) return nearby;
    // The limit is where the plan goes as the push is taken away.
    Point plan = same_decisions_in(instance_, nearby.x);
    if (plan.x.empty()) return nearby;
    Answer limit = with_plan(nearby, std::move(plan));
    limit.bound = std::min(limit.bound, limit.bound - (nearby.objective - limit.objective));
    if (close_sides(instance_, limit) == no_index) return limit;
    return judge_limit(limit).value_or(std::move(nearby));
  }

  [[nodiscard]] Answer only_approached(const Answer& limit) const {
    const Break& gap = instance_.breaks[open_sides_at(instance_, limit.x).front()];
    Answer verdict;
    std::tie(verdict.status, verdict.kind, verdict.method) =
        std::tuple(Status::unbounded, Proof::open_side, limit.method);
    verdict.limit_is_finite = true;
    verdict.bound = std::abs(limit.objective) < nearly_zero ? 0 : limit.objective;
    verdict.steps = limit.steps;
    verdict.proof.assign(instance_.size, 0.0);
    const bool is_above = limit.x[gap.variable] >= gap.above;
    verdict.proof[gap.variable] = is_above ? -1 : 1;
    verdict.limit_at =
        is_above ? std::nextafter(gap.above, -infinity) + 0.0 : std::nextafter(gap.below, infinity) + 0.0;
    verdict.attempts = limit.attempts;
    verdict.unsearched_share = limit.unsearched_share;
    return verdict;
  }

  const Instance& instance_;
  const Control& control_;
  Doubles sizes_;         ///< for each break: the threshold, or at 0 the variable's range
  Doubles least_pushes_;  ///< a smaller one would vanish in the rows' tolerance
};

}  // namespace

Answer off_open_sides(const Instance& instance, Answer answer, const Control& control) {
  const auto is_open = [](const Break& gap) { return gap.open_below || gap.open_above; };
  if (answer.x.empty() || std::ranges::none_of(instance.breaks, is_open)) return answer;
  OpenSides sides(instance, answer.x, control);
  return sides.resolve(std::move(answer));
}

}  // namespace sep::solvers
