#include <queue>

#include "certificate/certificate.hpp"
#include "convex.hpp"
#include "global/global.hpp"
#include "one_row/one_row.hpp"

namespace sep::solvers {
namespace {

/// The cost of the unit between two neighbouring whole numbers. Large costs lose it in their difference, so where
/// integrating the slope agrees with that difference to its rounding, the integral is the better figure.
double unit_cost(const Derivatives& below, const Derivatives& above) {
  const double difference = above.value - below.value;
  const double integral = (below.slope + above.slope) / 2 + (below.curvature - above.curvature) / 12;
  return std::abs(difference - integral) <= finite_or(rounding * (std::abs(below.value) + std::abs(above.value)), -1)
             ? integral
             : difference;
}

/// What one step in direction `way` adds to each variable's cost; infinite where a bound forbids it.
Doubles step_costs(const Instance& instance, const Doubles& x, double way) {
  const View lower = instance.lower.from(0);
  const View upper = instance.upper.from(0);
  Doubles next(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) next[j] = clip(x[j] + way, lower[j], upper[j]);
  const auto cost = [&](Index j, const Derivatives& here, const Derivatives& there) {
    return next[j] == x[j] ? infinity : way > 0 ? unit_cost(here, there) : -unit_cost(there, here);
  };
  Doubles costs(x.size());
  if (instance.has_pieces()) {
    std::vector<Derivatives> here(x.size());
    visit_variables(instance.costs, x.data(), [&](Index j, const Derivatives& f) { here[j] = f; });
    visit_variables(instance.costs, next.data(),
                    [&](Index j, const Derivatives& f) { costs[j] = cost(j, here[j], f); });
    return costs;
  }
  for (const Term& term : instance.costs) {
    for_batches(0, term.size(), [&](std::size_t first, std::size_t count) {
      Evaluated here;  // filled before use
      std::tie(here.first, here.count) = std::pair(first, count);
      here.fill(term, x.data());
      visit_members(term, next.data(), first, first + count, [&](std::size_t k, Index j, const Derivatives& there) {
        costs[j] = cost(j, {here.value[k - first], here.slope[k - first], here.curvature[k - first]}, there);
      });
    });
  }
  return costs;
}

/// A count of units: the variables with coefficient 1 must add up to between `least` and `most`.
struct Count {
  Column counts = 0;
  double least = -infinity;
  double most = infinity;

  [[nodiscard]] double total(const Doubles& x) const {
    Sum sum;
    for (std::size_t j = 0; j < x.size(); ++j) sum += counts[j] * x[j];
    return sum.value();
  }
};

std::optional<Count> as_count(const Instance& instance) {
  if (!instance.convex || instance.integers.size() != instance.size || instance.rows.size() > 1) return std::nullopt;
  if (instance.rows.empty()) return Count{};
  const Row& row = instance.rows[0];
  if (row.curved() || row.variables.empty() || !row.coefficients.uniform() || row.coefficients.is(0))
    return std::nullopt;
  const auto [least, most] =
      std::minmax({std::round(row.lower / row.coefficients[0]), std::round(row.upper / row.coefficients[0])});
  return Count{dense_coefficients({row.variables, 1}, instance.size), least, most};
}

/// Takes the cheapest unit again and again: `needed` of them, and then up to `allowed` while they lower the cost.
void take_units(const Instance& instance, const Count& count, double way, double needed, double allowed, Doubles& x) {
  using Offer = std::pair<double, Index>;
  const Doubles costs = step_costs(instance, x, way);
  // Only as many variables as there are units can take one, so keep just the cheapest.
  std::priority_queue<Offer> cheapest;
  for (Index j = 0; j < x.size(); ++j) {
    const bool full = static_cast<double>(cheapest.size()) >= allowed;
    if (count.counts[j] == 0 || costs[j] == infinity || (needed <= 0 && costs[j] >= 0) ||
        (full && costs[j] >= cheapest.top().first))
      continue;
    if (full) cheapest.pop();
    cheapest.emplace(costs[j], j);
  }
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  for (; !cheapest.empty(); cheapest.pop()) offers.push(cheapest.top());
  const bool direct = instance.costs.size() == 1 && instance.costs[0].variables.is_all(instance.size);
  const std::optional<CostLookup> lookup = direct ? std::nullopt : std::optional<CostLookup>(instance);
  const auto at = [&](Index j, double value) { return lookup ? lookup->at(j, value) : instance.costs[0].at(j, value); };
  for (; allowed > 0 && !offers.empty() && (needed > 0 || offers.top().first < 0); --allowed, --needed) {
    const Index j = offers.top().second;
    offers.pop();
    x[j] += way;
    const double low = std::min(x[j], x[j] + way);
    if (low >= instance.lower[j] && low < instance.upper[j])
      offers.emplace(way * unit_cost(at(j, low), at(j, low + 1)), j);
  }
}

/// The certificate for whole numbers: no unit can be added, removed or moved at a gain.
bool no_exchange_gains(const Instance& instance, const Count& count, const Doubles& x) {
  const double total = count.total(x);
  std::array<double, 2> cheapest{infinity, infinity};
  for (const std::size_t side : {0U, 1U}) {
    const Doubles costs = step_costs(instance, x, side == 0 ? 1 : -1);
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (count.counts[j] == 0 && !(costs[j] >= 0)) return false;
      if (count.counts[j] != 0 && !(costs[j] >= cheapest.at(side))) cheapest.at(side) = costs[j];
    }
  }
  const auto [add, remove] = cheapest;
  const bool balanced = add + remove >= 0 || nearly_equal(add, -remove, 1e-13);
  return balanced && total >= count.least && total <= count.most && (total == count.most || add >= 0) &&
         (total == count.least || remove >= 0);
}

}  // namespace

std::optional<Answer> solve_by_marginals(const Instance& instance, const Control& control) {
  const std::optional<Count> count = as_count(instance);
  if (!count) return std::nullopt;
  Answer answer = solve_convex(instance, {}, control);
  if (answer.status == Status::infeasible || answer.status == Status::unbounded) return answer;
  if (answer.status != Status::optimal) return std::nullopt;

  // Rounding each variable its own best way at the continuous price is optimal for the total that it happens to give.
  const double price = instance.rows.empty() ? 0 : finite_or(answer.prices[0], 0) * instance.rows[0].coefficients[0];
  Doubles& x = answer.x;
  const Doubles continuous = x;
  for (double& value : x) value = std::floor(value);
  const Doubles costs = step_costs(instance, x, 1);
  for (std::size_t j = 0; j < x.size(); ++j)
    x[j] += x[j] < continuous[j] && costs[j] < price * count->counts[j] ? 1 : 0;
  const double total = count->total(x);
  const double goal = price > 0 ? count->least : price < 0 ? count->most : clip(total, count->least, count->most);
  if (total < goal) take_units(instance, *count, 1, count->least - total, goal - total, x);
  if (total > goal) take_units(instance, *count, -1, total - count->most, total - goal, x);

  const Stopwatch clock;
  answer.objective = answer.bound = objective_at(instance, x.data());
  if (!std::isfinite(answer.objective) || !no_exchange_gains(instance, *count, x)) return std::nullopt;
  answer.certificate = {primal_error(instance, x), not_a_number, 0};
  answer.check_seconds += clock.seconds();
  answer.prices.assign(instance.rows.size(), not_a_number);
  answer.method = "continuous optimum, then marginal costs";
  return answer;
}

}  // namespace sep::solvers
