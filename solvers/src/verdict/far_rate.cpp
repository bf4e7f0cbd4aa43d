#include "verdict/verdict.hpp"

namespace sep::solvers {

double far_rate(const Term& term, std::size_t k, double direction, double lower, double upper) {
  const double start = clip(clip(0, lower, upper), term.from[k], term.to[k]);
  if (term.curves->straight(k)) return direction * term.slope[k];
  if (term.curves->outgrows_lines()) return infinity;
  const auto slope = [&](double distance) {
    return term.curves->at(k, start + direction * distance).slope * direction;
  };
  // Look as far as the formula can be evaluated. Its slope only rises, so that is its limit or is closing in on it.
  double far = far_away;
  if (std::isnan(slope(far))) {
    double broken = far;
    far = 0;
    for (int step = 0; step < 20; ++step)
      (std::isnan(slope(middle_double(far, broken))) ? broken : far) = middle_double(far, broken);
    far /= 8;
  }
  const long double outer = slope(far);
  const long double inner = slope(far == far_away ? 1e150 : far / 2);
  const bool settled = std::abs(outer - inner) <= 1e-12 * std::abs(outer);
  const bool vanishing = !settled && std::abs(outer) < std::abs(inner) && outer <= 0;
  if (!std::isfinite(static_cast<double>(outer)) || (!settled && !vanishing)) return infinity;
  const double limit = vanishing ? 0 : static_cast<double>(outer);
  return nearly_equal(limit, -direction * term.slope[k], 2 * rounding) ? 0 : limit + direction * term.slope[k];
}

}  // namespace sep::solvers
