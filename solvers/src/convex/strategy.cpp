// What is tried on a convex instance, and in which order. A stage ends at the first step that settles the matter.

#include <array>

#include "convex/convex.hpp"
#include "convex/steps.hpp"

namespace sep::solvers {
namespace {

struct Step {
  std::string_view name;
  bool (ConvexSolve::*applies)() const;  ///< null for always
  bool (ConvexSolve::*run)();
};

/// These take a few passes, and run even when time is up, so that there is a point to show.
constexpr auto quick_steps = std::to_array<Step>({
    // A curved row that falls short only in the limit would let a method wander off to where rounding hides it.
    {"each row alone", &ConvexSolve::has_curved_rows, &ConvexSolve::try_single_rows},
    {"a row that leaves no room", &ConvexSolve::has_curved_rows, &ConvexSolve::try_face_of_row},
    {"lower bounds", &ConvexSolve::is_corner, &ConvexSolve::try_corner},
    {"one-row price search", &ConvexSolve::has_one_row, &ConvexSolve::try_prices},
    {"prices on blocks", &ConvexSolve::has_blocks, &ConvexSolve::try_blocks},
    {"active set", &ConvexSolve::has_few_variables, &ConvexSolve::try_active_set},
    {"dual Newton", &ConvexSolve::suits_dual_newton, &ConvexSolve::try_prices},
    {"simplex", &ConvexSolve::is_small_linear, &ConvexSolve::try_simplex},
    {"interior point, on the matrix", &ConvexSolve::is_coupled, &ConvexSolve::try_with_matrix},
    {"each row alone", nullptr, &ConvexSolve::try_single_rows},
    {"variables fixed on a pole", nullptr, &ConvexSolve::try_fixed_at_pole},
    {"each variable on its own", nullptr, &ConvexSolve::try_without_rows},
});

constexpr auto thorough_steps = std::to_array<Step>({
    {"prices, recentred", &ConvexSolve::is_curved_off_centre, &ConvexSolve::try_centred_prices},
    {"interior point, recentred", &ConvexSolve::is_curved_off_centre, &ConvexSolve::try_centred_interior},
    {"interior point", nullptr, &ConvexSolve::try_interior},
    {"the best point at no price", &ConvexSolve::has_point, &ConvexSolve::try_without_prices},
    // The usual methods have failed, most often because there is nothing to find.
    {"feasibility", &ConvexSolve::is_feasibility_open, &ConvexSolve::try_feasibility},
    {"a ray", &ConvexSolve::is_feasible, &ConvexSolve::try_ray},
    {"an asymptote", &ConvexSolve::is_feasible_and_curved, &ConvexSolve::try_asymptotes},
    {"rows that only touch", &ConvexSolve::has_curved_rows, &ConvexSolve::try_face},
    {"rows that force a steep bound", nullptr, &ConvexSolve::try_forcing},
    {"simplex", &ConvexSolve::is_modest_linear, &ConvexSolve::try_simplex},
    {"simplex by HiGHS, refined", &ConvexSolve::is_large_linear, &ConvexSolve::try_refined_simplex},
});

/// What is left is badly scaled or degenerate.
constexpr auto last_resorts = std::to_array<Step>({
    {"interior point, in growing boxes", &ConvexSolve::is_curved, &ConvexSolve::try_boxes},
    {"prices at a vertex", &ConvexSolve::has_feasible_point, &ConvexSolve::try_vertex_prices},
    {"proximal dual Newton, recentred", &ConvexSolve::is_curved, &ConvexSolve::try_centred_proximal},
    {"interior point, extended precision", nullptr, &ConvexSolve::try_precise_interior},
    {"interior point, rescaled", nullptr, &ConvexSolve::try_rescaled_interior},
    {"prices, recentred", &ConvexSolve::is_quadratic_off_centre, &ConvexSolve::try_centred_prices},
    {"interior point, recentred", &ConvexSolve::is_quadratic_off_centre, &ConvexSolve::try_centred_interior},
    {"proximal dual Newton", &ConvexSolve::is_quadratic, &ConvexSolve::try_proximal},
    {"the best point at no price", &ConvexSolve::has_point, &ConvexSolve::try_without_prices},
    {"again from the best point", &ConvexSolve::has_point, &ConvexSolve::try_around_best},
    {"prices at a vertex", &ConvexSolve::has_feasible_point, &ConvexSolve::try_vertex_prices},
});

/// Some points are within the gap of the bound, and still the model has no optimum, or no finite prices.
constexpr auto reviews = std::to_array<Step>({
    {"a ray", &ConvexSolve::may_run_off, &ConvexSolve::try_ray},
    {"an asymptote", &ConvexSolve::has_curved_rows, &ConvexSolve::try_priced_asymptotes},
    {"rows that only touch", &ConvexSolve::has_cancelling_prices, &ConvexSolve::try_face},
    {"rows that force a steep bound", &ConvexSolve::is_near_steep_bound, &ConvexSolve::try_quick_forcing},
});

/// Far out, rounding hides a conflict between rows, so a point found there proves nothing.
constexpr auto last_steps = std::to_array<Step>({
    {"feasibility", &ConvexSolve::presumes_feasibility, &ConvexSolve::try_feasibility},
});

class Strategy {
 public:
  Strategy(const Instance& instance, std::span<const double> warm_prices, const Control& control, Scope scope)
      : solve_(instance, warm_prices, control, scope), control_(control), scope_(scope) {}

  Answer run() {
    const bool is_settled = run_stage(quick_steps) || run_stage(thorough_steps, Deadline::heeded);
    if (!is_settled && scope_ == Scope::whole) run_stage(last_resorts, Deadline::heeded);
    if (solve_.is_certified() && !solve_.has_verdict()) run_stage(reviews);
    run_stage(last_steps);
    Answer answer = solve_.finish();
    answer.attempts = std::move(attempts_);
    return answer;
  }

 private:
  enum class Deadline : std::uint8_t { ignored, heeded };

  bool run_stage(std::span<const Step> steps, Deadline deadline = Deadline::ignored) {
    return std::ranges::any_of(steps, [&](const Step& step) {
      return !(deadline == Deadline::heeded && control_.should_stop()) && attempt(step);
    });
  }

  bool attempt(const Step& step) {
    if (step.applies != nullptr && !(solve_.*step.applies)()) return false;
    if (control_.is_quiet()) return (solve_.*step.run)();
    const Stopwatch clock;
    const bool settled = (solve_.*step.run)();
    Attempt& record = attempts_.emplace_back(solve_.take_offers());
    record.name = step.name;
    record.seconds = clock.seconds();
    record.ending = settled                    ? (solve_.has_verdict() ? Ending::proved : Ending::certified)
                    : control_.should_stop()   ? Ending::stopped
                    : std::isnan(record.error) ? Ending::found_nothing
                                               : Ending::uncertified;
    return settled;
  }

  ConvexSolve solve_;
  const Control& control_;
  Scope scope_;
  std::vector<Attempt> attempts_;
};

}  // namespace

Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control,
                    Scope scope) {
  return Strategy(instance, warm_prices, control, scope).run();
}

}  // namespace sep::solvers
