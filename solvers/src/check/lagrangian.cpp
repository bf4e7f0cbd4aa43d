#include "check/lagrangian.hpp"

#include <optional>
#include <utility>

#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// Slopes are only known as well as x and the data are, so their size counts this much of what they are made of.
constexpr double share_of_slope_size = 1e-5;
/// A slope that has not turned after this many steps may never do so, and after this many it is all but flat.
constexpr int steps_until_doubt = 2;
constexpr int steps_until_flat = 12;

/// The Lagrangian on leaving a point in one direction.
struct Outlook {
  long double value = 0;  ///< without A'y
  long double fall = 0;   ///< minus the slope in that direction
  long double error = 0;  ///< what rounding may have taken off `fall`
  long double curvature = 0;
  double linear_size = 0;  ///< of the slopes of the straight parts
  double curved_size = 0;
  double end = 0;  ///< of the stretch on which all this is smooth
  bool straight = true;
  bool quadratic = true;  ///< or straight

  [[nodiscard]] long double fastest_fall() const { return fall + error; }
};

struct Gain {
  double most = 0;
  bool within_grain = false;  ///< nowhere on the way was the slope more than rounding
  bool fades = false;
  double tied = 0;
};

class Descent {
 public:
  Descent(const Lagrangian& lagrangian, const PriceYardsticks& yardsticks, double direction)
      : of_(lagrangian),
        yardsticks_(yardsticks),
        direction_(direction),
        bound_(direction > 0 ? lagrangian.upper : lagrangian.lower) {}

  [[nodiscard]] bool has_room() const { return of_.x != bound_; }

  /// `jet_of(share)` gives each share at `t`.
  template <class JetOf>
  [[nodiscard]] Outlook outlook(double t, JetOf jet_of) const {
    Outlook sum{0, direction_ * of_.aty, precise_rounding * of_.gross, 0, 0, 0, bound_};
    for (const Share& share : of_.shares) {
      const Term& term = *share.term;
      if (!term.leads_on(share.member, t, direction_)) continue;
      const Jet jet = jet_of(share);
      const double line = term.slope[share.member];
      const bool straight = term.curves->straight(share.member);
      const double size = straight ? 0 : finite_or(static_cast<double>(jet.slope_size), 0);
      sum.value += share.weight * jet.value;
      sum.fall -= direction_ * share.weight * jet.slope;
      sum.error += share.weight * (epsilon * size + precise_rounding * std::abs(line));
      sum.curvature += share.weight * jet.curvature;
      sum.linear_size += share.weight * std::abs(line);
      sum.curved_size += share.weight * (std::abs(static_cast<double>(jet.slope - line)) + share_of_slope_size * size);
      sum.straight = sum.straight && straight;
      sum.quadratic = sum.quadratic && term.curves->is_quadratic();
      sum.end = nearer(sum.end, (direction_ > 0 ? term.to : term.from)[share.member]);
    }
    return sum;
  }

  /// How far the slope at x is from letting the variable rest, relatively. It may do so within a few ulps of x.
  [[nodiscard]] double dual_error(const Outlook& here) const {
    const double error = slope_error(here);
    if (error <= tied_within) return error;
    const double nearby = nearer(bound_, of_.x + direction_ * grain());
    return nearby == bound_ ? 0 : std::min(error, slope_error(at(nearby)));
  }

  [[nodiscard]] Gain gain(const Outlook& start) const {
    Gain gain{0, true};
    if (!has_room() || start.fastest_fall() <= 0) return gain;
    // This is the first step of the walk below, and the last for most variables that come here.
    if (start.straight && of_.x != start.end && is_tie(start.fall, start)) return with_tie(0, of_.x, start);
    Outlook here = start;
    for (double t = of_.x; t != bound_ && !(here.fastest_fall() <= 0) && std::isfinite(gain.most);) {
      if (!cross_stretch(t, here, gain)) break;
    }
    return gain;
  }

 private:
  [[nodiscard]] double nearer(double a, double b) const { return direction_ > 0 ? std::min(a, b) : std::max(a, b); }
  [[nodiscard]] double grain() const {
    return std::max(rounding * std::abs(of_.x), std::numeric_limits<double>::min());
  }
  [[nodiscard]] Outlook at(double t) const {
    return outlook(t, [&](const Share& share) { return share.term->jet(share.member, t); });
  }

  /// What counts of A'y. The yardsticks cost a pass, so they are asked only if `size` does not vouch for it.
  [[nodiscard]] double credited_aty(double size) const {
    return of_.gross <= largest_credit * size ? of_.gross : yardsticks_.credited_aty(of_.variable, of_.gross);
  }

  [[nodiscard]] double slope_error(const Outlook& here) const {
    if (here.fall <= 0) return 0;
    const double size = here.linear_size + here.curved_size;
    return relative_error(static_cast<double>(here.fall), size + credited_aty(size));
  }

  [[nodiscard]] bool is_tie(long double fall, const Outlook& here) const {
    return fall <= tied_within * here.linear_size ||
           (fall <= tied_within * (here.linear_size + of_.gross) &&
            fall <=
                tied_within * here.linear_size + certified_within / largest_credit * credited_aty(here.linear_size));
  }

  [[nodiscard]] Gain with_tie(double so_far, double t, const Outlook& here) const {
    const auto fall = static_cast<double>(here.fall);
    return {so_far + std::max(0.0, fall * std::min(std::abs(bound_ - t), std::abs(t))), false, false,
            relative_error(fall, here.linear_size + of_.gross)};
  }

  /// Moves `t` over one smooth stretch, or until the slope has turned. False if nothing more can be gained after it.
  bool cross_stretch(double& t, Outlook& here, Gain& gain) const {
    const auto [start, entry, before] = std::tuple(t, here, gain.most);
    const double to_turn = here.straight ? 0 : finite_or(static_cast<double>(here.fastest_fall() / here.curvature), 0);
    if (here.quadratic && to_turn > 0 && to_turn < std::abs(here.end - t)) {
      gain.most += static_cast<double>(here.fastest_fall()) * to_turn;
      gain.within_grain = gain.within_grain && here.fall <= 4 * here.error;
      return false;
    }
    double stride = std::max(grain(), 2 * to_turn);
    for (int step = 0; t != entry.end && !(here.fastest_fall() <= 0); ++step, stride *= step < 3 ? 2 : 8) {
      if (step == steps_until_doubt && std::isinf(entry.end)) {
        const std::optional<double> rest = fall_to_infinity(start, entry);
        if (rest) gain = {before + *rest, false, true};
        if (rest) return false;
      }
      if ((here.straight || (step >= steps_until_flat && std::isfinite(entry.end))) && is_tie(here.fall, here)) {
        gain = with_tie(gain.most, t, here);
        return false;
      }
      const double next = here.straight ? entry.end : nearer(entry.end, t + direction_ * stride);
      if (!(std::abs(next) < far_away)) {
        gain = {infinity};
        return false;
      }
      const Outlook there = next == bound_ && std::isfinite(here.fall) ? Outlook{} : at(next);
      gain.most += static_cast<double>(fall_between(here, there, std::abs(next - t)));
      gain.within_grain = gain.within_grain && (here.fall <= 4 * here.error || std::abs(next - of_.x) <= 2 * grain());
      std::tie(t, here) = std::pair(next, there);
    }
    return true;
  }

  /// Where the slope at the start is infinite, the tangent at the end bounds the fall.
  [[nodiscard]] long double fall_between(const Outlook& here, const Outlook& there, double length) const {
    if (std::isfinite(here.fall)) return here.fastest_fall() * length;
    const long double fall = here.value - there.value + (direction_ * of_.aty + std::max(0.0L, -there.fall)) * length;
    return std::isnan(fall) ? infinity : std::max(fall, 0.0L);
  }

  /// The fall from `t` on, if the slope never turns. Its limit comes from the functions' expansions.
  [[nodiscard]] std::optional<double> fall_to_infinity(double t, const Outlook& here) const {
    long double fall = direction_ * of_.aty;
    long double rest = here.value;
    Outlook far = here;
    for (const Share& share : of_.shares) {
      if (!share.term->leads_on(share.member, t, direction_)) continue;
      const Tail tail = share.term->tail(share.member, direction_);
      fall -= share.weight * tail.rate;
      rest -= share.weight * (tail.rate * direction_ * t + tail.rest);
      far.linear_size += share.weight * std::abs(tail.rate);
    }
    if (!std::isfinite(fall) || (fall < 0 && !is_tie(-fall, far))) return std::nullopt;
    return is_tie(fall, far) && !std::isnan(rest) ? std::max(0.0, static_cast<double>(rest)) : infinity;
  }

  const Lagrangian& of_;
  const PriceYardsticks& yardsticks_;
  double direction_;
  double bound_;
};

}  // namespace

CostTally& CostTally::operator+=(const CostTally& other) {
  objective += other.objective.value();
  size += other.size;
  held_size += other.held_size;
  gain += other.gain;
  grain += other.grain;
  dual = std::max(dual, other.dual);
  tied = std::max(tied, other.tied);
  fades = fades || other.fades;
  return *this;
}

void tally_variable(const Lagrangian& lagrangian, const PriceYardsticks& yardsticks, CostTally& tally) {
  const double x = lagrangian.x;
  const Share* known = nullptr;
  Jet jet;
  const auto jet_of = [&](const Share& share) {
    return std::exchange(known, &share) == &share ? jet : jet = share.term->jet(share.member, x);
  };
  for (const Share& share : lagrangian.shares) {
    if (!share.is_cost || !share.term->covers(share.member, x)) continue;
    tally.objective += jet_of(share).value;
    const double size = credited_size(jet);
    const bool held = x == lagrangian.lower || x == lagrangian.upper || x == share.term->from[share.member] ||
                      !share.term->curves->straight(share.member);
    tally.size += size;
    tally.held_size += held ? size : std::abs(share.term->offset[share.member]);
  }
  Gain best;
  for (const double direction : {1.0, -1.0}) {
    const Descent descent(lagrangian, yardsticks, direction);
    if (!descent.has_room()) continue;
    const Outlook here = descent.outlook(x, jet_of);
    // Once the bound is lost, there is no need to follow more variables to infinity.
    const Gain gain = tally.gain < infinity ? descent.gain(here) : Gain{};
    tally.dual = std::max(tally.dual, descent.dual_error(here));
    tally.tied = std::max(tally.tied, gain.tied);
    tally.fades = tally.fades || gain.fades;
    if (!(gain.most <= best.most)) best = gain;
  }
  tally.gain += std::isnan(best.most) ? infinity : best.most;
  tally.grain += best.within_grain ? best.most : 0;
}

}  // namespace sep::solvers
