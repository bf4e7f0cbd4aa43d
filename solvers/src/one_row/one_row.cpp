#include "one_row/one_row.hpp"

#include "one_row/estimate.hpp"
#include "responder.hpp"

namespace sep::solvers {
namespace {

/// The market of one curved row, whose price weighs its terms into each variable's cost.
class CurvedMarket final : public Market {
 public:
  CurvedMarket(const Instance& instance, unsigned threads)
      : terms_(instance.rows[0].terms), responder_(instance, threads), give_(instance.size) {
    x = starting_point(instance);
  }

  RowSums probe(double price) override {
    responder_.respond({}, {&price, 1}, x, give_);
    Doubles reachable = x;
    for (double& value : reachable) value = clip(value, -far_away, far_away);
    RowTally tally;
    visit_variables(terms_, reachable.data(), [&](Index j, const Derivatives& g) {
      tally += RowSums{g.value, std::abs(g.value), times(g.slope * g.slope, give_[j])};
    });
    return tally.sums();
  }

  double linearise(Doubles& slopes) const override {
    slopes.assign(x.size(), 0.0);
    Sum total;
    visit_variables(terms_, x.data(), [&](Index j, const Derivatives& g) {
      total += g.value;
      slopes[j] = g.slope;
    });
    return total.value();
  }

 private:
  const Terms& terms_;
  Responder responder_;
  Doubles give_;
};

Clearing clear(Market& market, const Row& row, const Clearing& start, const Control& control) {
  Clearing clearing = find_price(market, row, start, control);
  if (clearing.jumps()) share_jump(market, row, clearing);
  return clearing;
}

Point point_of(Doubles x, const Clearing& clearing) {
  if (std::isnan(clearing.price)) x.clear();
  return {std::move(x), Doubles(1, clearing.price), one_row_method, clearing.steps};
}

Point solve_curved_row(const Instance& instance, double warm_price, const Control& control) {
  CurvedMarket market(instance, control.threads());
  const Clearing clearing = clear(market, instance.rows[0], {warm_price}, control);
  return point_of(std::move(market.x), clearing);
}

Doubles in_variable_order(const Instance& instance, Doubles by_stall) {
  if (instance.costs.size() == 1 && instance.costs[0].variables.is_all(instance.size)) return by_stall;
  Doubles x(instance.size);
  const double* next = by_stall.data();
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) x[term.variables[k]] = *next++;
  }
  return x;
}

Point solve_linear_row(const Instance& instance, double warm_price, const Control& control) {
  const Row& row = instance.rows[0];
  LinearMarket market(stalls_of(instance), control.threads());
  const Clearing clearing = clear(market, row, estimate_price(market, row, warm_price, control), control);
  Point point = point_of(in_variable_order(instance, std::move(market.x)), clearing);
  if (clearing.flat && !point.x.empty() && (row.equality() || clearing.price != 0)) {
    // Many prices fit. The one that holds for a rise of the constant is the highest; failing that, for a fall.
    const PriceRange range = fitting_prices(instance, point.x);
    const double ceiling = row.equality() || clearing.price > 0 ? range.upper : std::min(range.upper, 0.0);
    point.prices[0] = finite_or(ceiling, finite_or(row.allowed(range.lower), range.lower < 0 ? 0 : clearing.price));
  }
  return point;
}

}  // namespace

Column dense_coefficients(const Row& row, std::size_t size) {
  if (row.variables.is_all(size)) return row.coefficients;
  Doubles dense(size, 0.0);
  for (std::size_t k = 0; k < row.variables.size(); ++k) dense[row.variables[k]] = row.coefficients[k];
  return Column(std::move(dense));
}

std::vector<Stall> stalls_of(const Instance& instance) {
  const Column coefficients = dense_coefficients(instance.rows[0], instance.size);
  std::vector<Stall> stalls;
  for (const Term& term : instance.costs) {
    stalls.push_back({term, instance.lower.gather(term.variables), instance.upper.gather(term.variables),
                      coefficients.gather(term.variables)});
  }
  return stalls;
}

PriceRange fitting_prices(const Instance& instance, const Doubles& x) {
  const Column coefficients = dense_coefficients(instance.rows[0], instance.size);
  PriceRange range;
  for (const Term& term : instance.costs) {
    visit_members(term, x.data(), 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
      const double a = coefficients[j];
      if (a == 0) return;
      const bool can_rise = x[j] < instance.upper[j] && term.covers(k, x[j]);
      const bool can_fall = x[j] > instance.lower[j] && x[j] > term.from[k] && x[j] <= term.to[k];
      if (a > 0 ? can_rise : can_fall) range.upper = std::min(range.upper, f.slope / a);
      if (a > 0 ? can_fall : can_rise) range.lower = std::max(range.lower, f.slope / a);
    });
  }
  return range;
}

Point solve_one_row(const Instance& instance, double warm_price, const Control& control) {
  if (instance.rows.empty()) {
    Point point{Doubles(instance.size, not_a_number), {}, "each variable on its own", 1};
    Doubles give(instance.size);
    Responder(instance, control.threads()).respond({}, {}, point.x, give);
    return point;
  }
  return instance.rows[0].curved() ? solve_curved_row(instance, warm_price, control)
                                   : solve_linear_row(instance, warm_price, control);
}

}  // namespace sep::solvers
