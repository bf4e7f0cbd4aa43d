#include "function/curves/curves.hpp"

#include "base/bracket.hpp"
#include "base/vectors.hpp"

namespace sep::solvers {
namespace {

using Evaluator = std::function<void(const double*, const Jets&)>;

constexpr int plain_newton_steps = 6;

/// The safeguarded search of one member.
struct Search {
  Bracket bracket;
  double last_finite = not_a_number;
  bool done = false;

  /// Moves `x` on, given the slope's excess over the price and the curvature there.
  void advance(double& x, double excess, double curvature, double lower, double upper) {
    // At a pole or the edge of a domain, rounding decides the sign of an infinite slope; convexity knows better.
    if (!std::isfinite(excess) && (x == lower || x == upper)) excess = x == lower ? -infinity : infinity;
    if (std::isnan(excess)) excess = x > finite_or(last_finite, 0) ? infinity : -infinity;
    if (std::isfinite(excess)) last_finite = x;
    const double newton = curvature > 0 && std::isfinite(curvature) ? x - excess / curvature : not_a_number;
    bracket.record(x, excess > 0);
    done = excess == 0 || bracket.closed() || (std::abs(newton - x) <= epsilon * std::abs(x) && x > lower && x < upper);
    if (!done) {
      x = bracket.next(x, newton);
    } else if (std::isinf(excess) && lower < upper && std::abs(x) < far_away) {
      x = finite_or(last_finite, x);
    }
  }
};

void search_safely(const Subproblems& batch, const Evaluator& evaluate, const Jets& jets) {
  std::vector<Search> searches(batch.count);
  for (std::size_t i = 0; i < batch.count; ++i) {
    searches[i].bracket = {std::max(batch.lower[i], -far_away), std::min(batch.upper[i], far_away)};
    batch.x[i] = clip(batch.x[i], -far_away, far_away);
  }
  bool all_done = false;
  for (int step = 0; step < bracket_steps && !all_done; ++step) {
    evaluate(batch.x, jets);
    all_done = true;
    for (std::size_t i = 0; i < batch.count; ++i) {
      if (searches[i].done) continue;
      searches[i].advance(batch.x[i], jets.slope[i] - batch.price[i], jets.curvature[i], batch.lower[i],
                          batch.upper[i]);
      all_done = all_done && searches[i].done;
    }
  }
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (std::abs(batch.x[i]) >= far_away) batch.x[i] *= infinity;
    const bool inside = batch.x[i] > batch.lower[i] && batch.x[i] < batch.upper[i];
    batch.inverse_hessian[i] = inside && jets.curvature[i] > 0 ? 1 / jets.curvature[i] : 0;
  }
}

}  // namespace

double somewhere_inside(double lower, double upper) {
  if (std::isfinite(lower) && std::isfinite(upper)) return lower / 2 + upper / 2;
  if (std::isfinite(lower)) return lower + std::max(1.0, std::abs(lower));
  return std::isfinite(upper) ? upper - std::max(1.0, std::abs(upper)) : 0;
}

void invert_slopes(const Subproblems& batch, const Evaluator& evaluate) {
  const std::size_t count = batch.count;
  Doubles work(3 * count);
  const Jets jets{work.data(), work.data() + count, work.data() + 2 * count};
  for (std::size_t i = 0; i < count; ++i) {
    const bool usable = std::isfinite(batch.x[i]) && batch.x[i] >= batch.lower[i] && batch.x[i] <= batch.upper[i];
    if (!usable) batch.x[i] = somewhere_inside(batch.lower[i], batch.upper[i]);
  }
  // From the last pass's x, plain Newton nearly always settles the whole batch.
  for (int step = 0; step < plain_newton_steps; ++step) {
    evaluate(batch.x, jets);
    if (newton_step(count, jets.slope, jets.curvature, batch.price, batch.lower, batch.upper, batch.x,
                    batch.inverse_hessian) == 0) {
      return;
    }
  }
  search_safely(batch, evaluate, jets);
}

Jet Curves::at(std::size_t member, double x) const {
  Derivatives point;
  evaluate(member, 1, &x, {&point.value, &point.slope, &point.curvature});
  return {point.value, point.slope, point.curvature, std::abs(point.value), std::abs(point.slope)};
}

Tail Curves::tail(std::size_t member, double direction) const {
  return {direction * static_cast<double>(at(member, direction * far_away).slope), not_a_number};
}

void Curves::minimise(std::size_t first, const Subproblems& batch) const {
  invert_slopes(batch, [&](const double* x, const Jets& out) { evaluate(first, batch.count, x, out); });
}

}  // namespace sep::solvers
