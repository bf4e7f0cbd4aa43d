#include "search/priced/core.hpp"

#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr int most_ascent_steps = 300;
/// A box starts at this share of its price, or of the price that the costs and the row's size suggest.
constexpr double width_of_price = 0.05;
constexpr double width_of_scale = 2e-3;
constexpr double box_growth = 4;
/// Against one for a point: pricing an option that moves, and a step of the master.
constexpr std::size_t work_of_stretch = 10;
constexpr std::size_t work_of_master = 100;

}  // namespace

Priced priced(const Choices& choices, const Option& option, const PerRow& prices) {
  const std::size_t m = choices.rows.size();
  const double* usage = choices.usage(option);
  double paid = 0;
  for (std::size_t i = 0; i < m; ++i) paid += prices[i] * usage[i];
  if (option.is_point()) return {0, option.cost, option.cost - paid};
  double rate = 0;
  for (std::size_t i = 0; i < m; ++i) rate += prices[i] * usage[m + i];
  const Arc& arc = option.arc;
  const auto at = [&](double x, double value) {
    return Priced{x, option.cost + value, option.cost - paid + (value - rate * x)};
  };
  if (arc.term->concave || is_straight(arc)) {
    const Priced low = at(option.from, arc.at(option.from).value);
    const Priced high = at(option.to, arc.at(option.to).value);
    return low.bound <= high.bound ? low : high;
  }
  double x = somewhere_inside(option.from, option.to);
  double inverse_hessian = 0;
  arc.term->minimise(arc.member, rate,
                     {1, {nullptr, 1}, {nullptr, option.from}, {nullptr, option.to}, &x, &inverse_hessian});
  x = clip(x, option.from, option.to);
  const Derivatives f = arc.at(x);
  Priced best = at(x, f.value);
  // The tangent makes this a bound even if x is not quite the best.
  const double tilt = nearly_equal(f.slope, rate, same_slope_within) ? 0 : f.slope - rate;
  best.bound += times(tilt, (tilt > 0 ? option.from : option.to) - x);
  return best;
}

DualAscent::DualAscent(const Choices& choices) : choices_(choices), master_(choices), ceiling_(choices.constant) {
  double spread = 0;
  double size = std::abs(choices.constant);
  for_choices(choices.options, [&](std::size_t first, std::size_t end) {
    double least = infinity;
    double most = -infinity;
    for (const Option& option : std::span(choices.options).subspan(first, end - first)) {
      const double middle = (option.from + option.to) / 2;
      double highest = -infinity;
      for (const double x : {option.from, middle, option.to}) {
        const Derivatives f = option.is_point() ? Derivatives{} : option.arc.at(x);
        least = std::min(least, option.cost + f.value);
        const bool may_bulge = x == middle && !option.is_point() && option.arc.term->concave;
        highest = std::max(highest, option.cost + f.value + (may_bulge ? std::abs(f.slope) * (option.to - x) : 0));
      }
      most = std::max(most, highest);
    }
    ceiling_ += most;
    spread += finite_or(most - least, std::abs(least));
    size += std::abs(most);
  });
  ceiling_ += certified_within * size + (size > 0 ? 0 : 1);
  for (std::size_t i = 0; i < choices.rows.size(); ++i)
    least_widths_[i] = width_of_scale * (spread > 0 ? spread : 1) / (choices.sizes[i] > 0 ? choices.sizes[i] : 1);
}

Master::Plan DualAscent::evaluate(const Core& core, const PerRow& prices, double& bound, Part* part) {
  const std::size_t m = choices_.rows.size();
  Sum cost = core.cost;
  Sum total = core.cost;
  std::array usage = core.usage;
  double size = core.cost_size;
  for_choices(core.options, [&](std::size_t first, std::size_t end) {
    std::size_t pick = first;
    Priced best{0, 0, infinity};
    for (std::size_t k = first; k < end; ++k) {
      const Priced own = priced(choices_, core.options[k], prices);
      if (!(own.bound >= best.bound) && !std::isnan(best.bound)) std::tie(pick, best) = std::pair(k, own);
      work_ += core.options[k].is_point() ? 1 : work_of_stretch;
    }
    cost += best.cost;
    total += best.bound;
    size += std::abs(best.cost) + std::abs(core.options[pick].cost);
    const double* own = choices_.usage(core.options[pick]);
    for (std::size_t i = 0; i < m; ++i) usage[i] += own[i] + own[m + i] * best.x;
    if (part != nullptr) part->picks.emplace_back(to_index(pick), best.x);
  });
  Master::Plan plan{cost.value()};
  for (std::size_t i = 0; i < m; ++i) {
    const double lower = choices_.lower[i];
    const double upper = choices_.upper[i];
    const double nearest = std::isinf(lower)   ? finite_or(upper, 0)
                           : std::isinf(upper) ? lower
                                               : clip(usage[i].value(), lower, upper);
    const double side = prices[i] > 0 ? lower : prices[i] < 0 ? upper : nearest;
    plan.excess[i] = usage[i].value() - side;
    total += prices[i] * (side - core.usage[i].value());
    size += std::abs(prices[i]) * choices_.sizes[i];
  }
  bound = finite_or(total.value() - 2 * rounding * size, -infinity);
  return plan;
}

void DualAscent::run(const Core& core, const PerRow& prices, double limit,
                     const std::function<double(double)>& enough) {
  const std::size_t m = choices_.rows.size();
  tried_ = {prices_ = prices};
  mix_ = {{0, 1.0}};
  master_.restart(evaluate(core, prices, bound_));
  PerRow widths{};
  PerRow least{};
  PerRow most{};
  for (std::size_t i = 0; i < m; ++i) widths[i] = width_of_price * std::abs(prices[i]) + least_widths_[i];
  for (int step = 0; step < most_ascent_steps && bound_ < limit; ++step) {
    for (std::size_t i = 0; i < m; ++i) {
      least[i] = std::max(prices_[i] - widths[i], std::isinf(choices_.upper[i]) ? 0 : -infinity);
      most[i] = std::min(prices_[i] + widths[i], std::isinf(choices_.lower[i]) ? 0 : infinity);
    }
    work_ += work_of_master * m;
    if (!master_.solve(least, most)) return;
    mix_ = master_.mix();
    const double before = bound_;
    const double hope = master_.value() - before;
    const bool has_hope = hope > enough(before) && master_.prices() != tried_.back();
    if (has_hope) {
      double bound = 0;
      master_.add(evaluate(core, tried_.emplace_back(master_.prices()), bound));
      if (bound > bound_) std::tie(bound_, prices_) = std::pair(bound, tried_.back());
    }
    bool is_boxed_in = false;
    for (std::size_t i = 0; i < m; ++i) {
      const int miss = master_.miss(i);
      if (miss == 0 || std::isinf(miss > 0 ? choices_.lower[i] : choices_.upper[i])) continue;
      is_boxed_in = true;
      if (!has_hope || bound_ - before > hope / 2) widths[i] *= box_growth;
    }
    if (!has_hope && !is_boxed_in) return;
  }
}

std::vector<DualAscent::Part> DualAscent::mix(const Core& core) {
  std::vector<Part> parts;
  for (const auto& [plan, share] : mix_) {
    double bound = 0;
    evaluate(core, tried_[plan], bound, &parts.emplace_back(Part{share, {}}));
  }
  return parts;
}

}  // namespace sep::solvers
