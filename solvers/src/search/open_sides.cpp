// `x > 100` has no least x. A search takes the next double for one, which meets any row that 100 itself does. So a plan
// that ends there is sought again with the open sides pushed away from their jumps: a little, to see whether it
// follows, and then further, to see whether that costs anything.

#include "check/certificate.hpp"
#include "search/local.hpp"
#include "search/search.hpp"

namespace sep::solvers {
namespace {

/// As shares of the size of the variable.
constexpr double beside_within = 1e-11;
constexpr double small_push = 1e-7;
constexpr double large_push = 1e-3;

double size_at(const Instance& instance, const Break& gap) {
  const double jump = std::abs(gap.open_above ? gap.below : gap.above);
  const double range = instance.upper[gap.variable] - instance.lower[gap.variable];
  return jump > 0 ? jump : std::min(finite_or(range, 1), 1.0);
}

/// The breaks on whose open side `x` is. `pushed` has the instance's breaks, perhaps widened.
std::vector<Index> open_sides_at(const Instance& instance, const Instance& pushed, const Doubles& x) {
  std::vector<Index> found;
  for (Index b = 0; b < pushed.breaks.size(); ++b) {
    const Break& gap = pushed.breaks[b];
    const double near = beside_within * size_at(instance, instance.breaks[b]);
    const double value = x[gap.variable];
    if ((gap.open_above && value >= gap.above && value <= gap.above + near) ||
        (gap.open_below && value <= gap.below && value >= gap.below - near))
      found.push_back(b);
  }
  return found;
}

/// Moves variables from open sides to the closed ones beside them, where that costs nothing. Returns a break on whose
/// open side one stays, or `no_index`.
Index close_sides(const Instance& instance, const Instance& pushed, Answer& answer, const Control& control) {
  constexpr std::size_t most_tried_singly = 50;
  const std::vector<Index> sides = answer.x.empty() ? std::vector<Index>() : open_sides_at(instance, pushed, answer.x);
  if (sides.empty()) return no_index;
  const Functions functions(pushed);
  const auto try_closing = [&](std::span<const Index> some) {
    Doubles x = answer.x;
    for (const Index b : some) {
      const Break& gap = pushed.breaks[b];
      x[gap.variable] = x[gap.variable] >= gap.above ? gap.below : gap.above;
    }
    Point point = solve_locally(functions, std::move(x), 1, control);
    const double objective = fit_of(pushed, point.x).proves_feasible() ? objective_of(pushed, point.x) : infinity;
    if (!(objective <= answer.objective + tied_within * std::abs(answer.objective))) return false;
    std::tie(answer.x, answer.prices, answer.objective) =
        std::tuple(std::move(point.x), std::move(point.prices), objective);
    return true;
  };
  if (!try_closing(sides) && sides.size() > 1) {
    for (std::size_t k = 0; k < std::min(sides.size(), most_tried_singly); ++k) try_closing({&sides[k], 1});
  }
  const std::vector<Index> left = open_sides_at(instance, pushed, answer.x);
  return left.empty() ? no_index : left[0];
}

/// No side is pushed more than half way through its cell.
Instance with_sides_pushed(const Instance& instance, double share) {
  Instance pushed = instance;
  const std::vector<Break>& breaks = instance.breaks;
  for (std::size_t b = 0; b < breaks.size(); ++b) {
    const Index j = breaks[b].variable;
    const double start = b > 0 && breaks[b - 1].variable == j ? breaks[b - 1].above : instance.lower[j];
    const double end = b + 1 < breaks.size() && breaks[b + 1].variable == j ? breaks[b + 1].below : instance.upper[j];
    const double push = share * size_at(instance, breaks[b]);
    Break& gap = pushed.breaks[b];
    if (gap.open_below) gap.below -= std::min(push, (gap.below - start) / 2);
    if (gap.open_above) gap.above += std::min(push, (end - gap.above) / 2);
  }
  return pushed;
}

Answer only_approached(const Instance& instance, Answer answer, const Break& gap) {
  Answer verdict;
  std::tie(verdict.status, verdict.kind, verdict.method) =
      std::tuple(Status::unbounded, Proof::open_side, answer.method);
  verdict.limit_is_finite = true;
  verdict.bound = answer.objective;
  verdict.steps = answer.steps;
  verdict.proof.assign(instance.size, 0.0);
  const bool is_above = answer.x[gap.variable] >= gap.above;
  verdict.proof[gap.variable] = is_above ? -1 : 1;
  verdict.limit_at = is_above ? std::nextafter(gap.above, -infinity) + 0.0 : std::nextafter(gap.below, infinity) + 0.0;
  verdict.attempts = std::move(answer.attempts);
  return verdict;
}

}  // namespace

Answer off_open_sides(const Instance& instance, Answer answer, const Control& control) {
  if (close_sides(instance, instance, answer, control) == no_index || answer.status != Status::optimal) return answer;
  const Instance near = with_sides_pushed(instance, small_push);
  Answer nearby = search(near, control.quiet());
  nearby.attempts = answer.attempts;
  const Index side = close_sides(instance, near, nearby, control);
  const double allowed = std::max(control.gap(), certified_within) * std::abs(nearby.objective);
  if (side == no_index || nearby.status != Status::optimal) return nearby;
  const Instance far = with_sides_pushed(instance, large_push);
  Answer distant = search(far, control.quiet());
  distant.attempts = answer.attempts;
  const bool is_off = close_sides(instance, far, distant, control) == no_index;
  const double loss = distant.status == Status::optimal ? distant.objective - nearby.bound : infinity;
  if (distant.status == Status::stopped) {
    std::tie(nearby.status, nearby.kind) = std::pair(Status::stopped, Proof::none);
    return nearby;
  }
  if (is_off ? loss <= allowed : distant.objective - nearby.objective <= tied_within * std::abs(nearby.objective)) {
    distant.bound = std::min(distant.bound, nearby.bound);
    distant.certificate.gap = is_off ? relative_error(loss, std::abs(nearby.objective)) : nearby.certificate.gap;
    return distant;
  }
  // The limit is where the plan goes as the push is taken away, which the first search may have passed by rounding.
  const Break& gap = instance.breaks[side];
  nearby.x[gap.variable] = nearby.x[gap.variable] >= gap.above ? gap.above : gap.below;
  const Point limit = solve_locally(Functions(instance), nearby.x, 1, control);
  if (!limit.x.empty()) nearby.objective = objective_of(instance, limit.x);
  return only_approached(instance, std::move(nearby), gap);
}

}  // namespace sep::solvers
