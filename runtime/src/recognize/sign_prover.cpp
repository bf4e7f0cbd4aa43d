#include "recognize/sign_prover.hpp"
#include "solvers/instance.hpp"

namespace sep::runtime {
namespace {

constexpr double sign_tolerance = 1e-12;
constexpr std::size_t most_levels = 4;
constexpr int most_boxes = 3000;
using solvers::nearly_zero;

/// A bound moved inward past the rounding with which it may miss the edge of a domain, and off 0 and infinity.
double inner_end(double end, double inward) {
  return clip(end + inward * std::max(8 * solvers::rounding * std::abs(finite_or(end, 0)), nearly_zero),
              -solvers::far_away, solvers::far_away);
}

void append_stretch(std::vector<Stretch>& stretches, Stretch next) {
  if (!stretches.empty() && stretches.back().sign == next.sign) {
    stretches.back().to = next.to;
  } else {
    stretches.push_back(next);
  }
}

}  // namespace

double witness_in(double from, double to) {
  const double middle = solvers::somewhere_inside(from, to);
  for (double step = std::pow(10, std::ceil(std::log10(std::abs(middle) + nearly_zero))); step > nearly_zero;
       step /= 10) {
    const double rounded = std::round(middle / step) * step;
    if (std::abs(rounded - middle) <= std::min(to - from, std::abs(middle)) / 4) return rounded;
  }
  return middle;
}

SignProver::SignProver(const Formula& formula, int order) {
  try {
    Polynomial function = algebra_.convert(formula);
    for (int k = 0; k < order; ++k) function = algebra_.derivative(function);
    levels_.push_back(algebra_.factor(std::move(function)));
  } catch (const TooIntricate&) {  // every answer is then "undecided"
  }
}

bool SignProver::vanishes(std::size_t member) const {
  return !levels_.empty() &&
         std::ranges::all_of(levels_[0].expanded, [&](const auto& term) { return term.second[member] == 0; });
}

bool SignProver::all_have(Sign sign, std::size_t count, const Column& lower, const Column& upper, bool strictly) const {
  if (levels_.empty()) return false;
  const Column low = map([](double end) { return inner_end(end, 1); }, lower);
  const Column high = map([](double end, double least) { return std::max(inner_end(end, -1), least); }, upper, low);
  const Enclosure enclosure(algebra_, 0, count, low.from(0), high.from(0));
  const auto holds = [&](const Interval& range) {
    const Interval::Real least = sign == Sign::positive ? range.low : -range.high;
    return strictly ? least > 0 : least >= 0;
  };
  return holds(enclosure.of(levels_[0].whole)) ||
         holds(enclosure.of(levels_[0].factor) * cofactor_range(levels_[0], enclosure));
}

Enclosure SignProver::enclose(const Box& box) const {
  const double lower = box.lower == 0 && box.upper > nearly_zero ? nearly_zero : box.lower;
  const double upper = box.upper == 0 && box.lower < -nearly_zero ? -nearly_zero : box.upper;
  return {algebra_, box.member, 1, {nullptr, lower}, {nullptr, upper}};
}

Interval SignProver::cofactor_range(const Factored& level, const Enclosure& enclosure) {
  const Interval a = enclosure.of(level.cofactor);
  const Interval b = enclosure.of(level.expanded);
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

Interval SignProver::cofactor_at(std::size_t depth, std::size_t member, double x) const {
  return cofactor_range(levels_[depth], enclose({member, x, x}));
}

bool SignProver::deepen(std::size_t depth) {
  if (depth < levels_.size()) return true;
  if (deepest_ || depth >= most_levels) return false;
  try {
    levels_.push_back(algebra_.factor(algebra_.derivative(levels_.back().cofactor)));
  } catch (const TooIntricate&) {
    deepest_ = true;
  }
  return !deepest_;
}

/// Where the cofactor comes close to 0, intervals overestimate too much. If it is monotone its ends decide, and
/// otherwise the mean-value form shrinks with the square of the box.
SignProver::Known SignProver::examine_by_slope(std::size_t depth, const Box& box, const Enclosure& enclosure,
                                               Interval::Real slack) {
  if (box.lower == box.upper || !deepen(depth + 1)) return {};
  const Known slope = examine(depth + 1, box);
  if (slope.any()) {
    const Interval left = cofactor_at(depth, box.member, box.lower == 0 ? nearly_zero : box.lower);
    const Interval right = cofactor_at(depth, box.member, box.upper == 0 ? -nearly_zero : box.upper);
    const Interval& least = slope.at_least_zero ? left : right;
    const Interval& most = slope.at_least_zero ? right : left;
    Known known = known_of({std::min(least.low, most.high), std::max(most.high, least.low)}, slack);
    known.crosses_once = least.high < 0 && most.low > 0;
    return known;
  }
  const double middle = box.lower / 2 + box.upper / 2;
  const Interval step{Interval::Real{box.lower} - middle, Interval::Real{box.upper} - middle};
  const Factored& next = levels_[depth + 1];
  return known_of(
      cofactor_at(depth, box.member, middle) + enclosure.of(next.factor) * cofactor_range(next, enclosure) * step,
      slack);
}

SignProver::Known SignProver::examine(std::size_t depth, const Box& box) {
  const Enclosure enclosure = enclose(box);
  const Factored& level = levels_[depth];
  const Known direct = known_of(enclosure.of(level.whole), 0);
  if (direct.at_least_zero != direct.at_most_zero) return direct;
  // A factor that has underflowed to 0 still has the sign of its generators.
  bool negative = false;
  for (const auto& [generator, exponent] : level.factor) {
    if (exponent % 2 == 0) continue;
    const Known part = known_of(enclosure.of(Monomial{{generator, 1}}), 0);
    if (!part.any()) return {};
    negative = negative != !part.at_least_zero;
  }
  const Interval::Real slack = sign_tolerance * enclosure.least_size(level.cofactor);
  Known known = known_of(cofactor_range(level, enclosure), slack);
  if (!known.any()) known = examine_by_slope(depth, box, enclosure, slack);
  if (negative) std::swap(known.at_least_zero, known.at_most_zero);
  return known;
}

double SignProver::crossing(const Box& box) const {
  const auto value = [&](double x) {
    const Interval range = cofactor_at(0, box.member, x);
    return range.low / 2 + range.high / 2;
  };
  double left = box.lower == 0 ? nearly_zero : box.lower;
  double right = box.upper == 0 ? -nearly_zero : box.upper;
  const bool rising = value(left) < 0;
  for (double middle = solvers::middle_double(left, right); middle != left && middle != right;
       middle = solvers::middle_double(left, right)) {
    ((value(middle) < 0) == rising ? left : right) = middle;
  }
  // The split must fall strictly inside, or the caller would take the box for one that holds no number.
  const double nearest = std::abs(value(left)) < std::abs(value(right)) ? left : right;
  return nearest == box.lower ? right : nearest == box.upper ? left : nearest;
}

double SignProver::split_point(const Box& box) const {
  for (const Generator& generator : algebra_.generators()) {
    const double centre = generator.number[box.member];
    if (generator.is_line() && centre > box.lower && centre < box.upper) return centre;
  }
  const auto [near, far] = std::minmax({std::abs(box.lower), std::abs(box.upper)});
  return far > 8 * near ? solvers::middle_double(box.lower, box.upper) : box.lower / 2 + box.upper / 2;
}

std::vector<Stretch> SignProver::chart(std::size_t member, double lower, double upper, bool until_negative) {
  if (levels_.empty()) return {{lower, upper, Sign::undecided}};
  const double start = std::min(inner_end(lower, 1), upper);
  std::vector<Box> boxes{{member, start, std::max(inner_end(upper, -1), start)}};
  std::vector<Stretch> stretches;
  for (int budget = most_boxes;
       !boxes.empty() && !(until_negative && !stretches.empty() && stretches.back().sign != Sign::positive); --budget) {
    const Box box = boxes.back();
    boxes.pop_back();
    const Known known = budget > 0 ? examine(0, box) : Known{};
    double middle = known.crosses_once && !known.any() ? crossing(box) : split_point(box);
    if (!(middle > box.lower && middle < box.upper)) middle = solvers::middle_double(box.lower, box.upper);
    const bool divisible = middle > box.lower && middle < box.upper && box.upper - box.lower > 4 * nearly_zero;
    if (known.at_least_zero ||
        (known.at_most_zero && (!divisible || !examine(0, {member, middle, middle}).at_least_zero))) {
      append_stretch(stretches, {box.lower, box.upper, known.at_least_zero ? Sign::positive : Sign::negative});
    } else if (budget <= 0) {
      append_stretch(stretches, {box.lower, box.upper, Sign::undecided});
    } else if (divisible) {
      boxes.push_back({member, middle, box.upper});
      boxes.push_back({member, box.lower, middle});
    } else if (!stretches.empty()) {
      stretches.back().to = box.upper;  // no number lies inside this box
    }
  }
  if (stretches.empty()) return {{lower, upper, Sign::positive}};
  stretches.front().from = lower;
  if (boxes.empty()) stretches.back().to = upper;
  return stretches;
}

}  // namespace sep::runtime
