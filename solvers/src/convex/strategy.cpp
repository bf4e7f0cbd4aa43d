// What is tried on a convex instance, and in which order. A stage ends at the first step that settles the matter.

#include <array>

#include "convex/convex.hpp"
#include "convex/step.hpp"
#include "convex/steps.hpp"

namespace sep::solvers {
namespace {

using ConvexStep = Step<ConvexSolve>;

/// These take a few passes, and run even when time is up, so that there is a point to show.
constexpr auto quick_steps = std::to_array<ConvexStep>({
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

constexpr auto thorough_steps = std::to_array<ConvexStep>({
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
constexpr auto last_resorts = std::to_array<ConvexStep>({
    {"prices on blocks", &ConvexSolve::is_curved, &ConvexSolve::try_few_blocks},
    {"without the far sides of ranges", nullptr, &ConvexSolve::try_without_far_sides},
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
constexpr auto reviews = std::to_array<ConvexStep>({
    {"a ray", &ConvexSolve::may_run_off, &ConvexSolve::try_ray},
    {"an asymptote", &ConvexSolve::has_curved_rows, &ConvexSolve::try_priced_asymptotes},
    {"rows that only touch", &ConvexSolve::has_cancelling_prices, &ConvexSolve::try_face},
    {"rows that force a steep bound", &ConvexSolve::is_near_steep_bound, &ConvexSolve::try_quick_forcing},
});

/// Far out, rounding hides a conflict between rows, so a point found there proves nothing.
constexpr auto last_steps = std::to_array<ConvexStep>({
    {"feasibility", &ConvexSolve::presumes_feasibility, &ConvexSolve::try_feasibility},
});

}  // namespace

Answer solve_convex(const Instance& instance, std::span<const double> warm_prices, const Control& control,
                    Scope scope) {
  ConvexSolve solve(instance, warm_prices, control, scope);
  StepRunner<ConvexSolve> steps(solve, control);
  const bool is_settled = steps.run(quick_steps) || steps.run(thorough_steps, Deadline::heeded);
  if (!is_settled && scope == Scope::whole) steps.run(last_resorts, Deadline::heeded);
  if (solve.is_certified() && !solve.has_verdict()) steps.run(reviews);
  steps.run(last_steps);
  return steps.finish();
}

Answer solve_core_of_blocks(const Instance& core, Point near, const Control& control) {
  Incumbent finished(core, 1);
  const auto accept = [&](Point point) { return finished.offer(std::move(point)); };
  if (!near.x.empty() && finish_interior(core, std::move(near), control.quiet(), accept)) return finished.take();
  return solve_convex(core, {}, control.quiet(), Scope::within_step);
}

}  // namespace sep::solvers
