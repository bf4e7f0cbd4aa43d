#include "verdict/verdict.hpp"

namespace sep::solvers {
namespace {

/// Two distances at which to compare a slope, both past where its formula bends.
struct Outlook {
  double inner, outer;
};

/// The farthest distance at which `slope` is a number.
template <class Slope>
double edge_of(Slope slope) {
  double edge = 0;
  for (double broken = far_away, middle = middle_double(edge, broken); middle != edge;
       middle = middle_double(edge, broken))
    (std::isnan(slope(middle)) ? broken : edge) = middle;
  return edge;
}

/// For a formula that overflows. Close to that edge its slope may collapse, so this stays well back. But one such as
/// exp(x - 1e5) is flat nearly all the way, so wherever the slope is still seen to rise, the look starts again.
template <class Slope>
Outlook outlook_before_overflow(Slope slope) {
  constexpr int most_halvings = 48;
  const double edge = edge_of(slope);
  const auto from = [&](double origin) { return Outlook{origin + (edge - origin) / 16, origin + (edge - origin) / 8}; };
  Outlook outlook = from(0);
  long double known = slope(outlook.outer);
  for (int halvings = 1; halvings <= most_halvings; ++halvings) {
    const double distance = edge - std::ldexp(edge, -halvings);
    if (!(slope(distance) - known > 1e-9 * std::abs(known) + 1e-100)) continue;
    outlook = from(distance);
    known = slope(outlook.outer);
  }
  return outlook;
}

}  // namespace

double far_rate(const Term& term, std::size_t k, double direction, double lower, double upper) {
  const double start = clip(clip(0, lower, upper), term.from[k], term.to[k]);
  if (term.curves->straight(k)) return direction * term.slope[k];
  if (term.curves->outgrows_lines()) return infinity;
  const auto slope = [&](double distance) {
    return term.curves->at(k, start + direction * distance).slope * direction;
  };
  // Look as far as the formula can be evaluated. Its slope only rises, so that is its limit or is closing in on it.
  const Outlook outlook = std::isnan(slope(far_away)) ? outlook_before_overflow(slope) : Outlook{1e150, far_away};
  const long double outer = slope(outlook.outer);
  const long double inner = slope(outlook.inner);
  const bool settled = std::abs(outer - inner) <= 1e-12 * std::abs(outer);
  const bool vanishing = !settled && std::abs(outer) < std::abs(inner) && outer <= 0;
  if (!std::isfinite(static_cast<double>(outer)) || (!settled && !vanishing)) return infinity;
  const double limit = vanishing ? 0 : static_cast<double>(outer);
  return nearly_equal(limit, -direction * term.slope[k], 2 * rounding) ? 0 : limit + direction * term.slope[k];
}

}  // namespace sep::solvers
