#include <queue>

#include "check/certificate.hpp"
#include "convex/convex.hpp"
#include "methods/one_row/one_row.hpp"
#include "search/search.hpp"
#include "search/unit_steps.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A count of units: the variables with coefficient 1 must add up to between `least` and `most`.
struct Count {
  Column counts = 0;
  double least = -infinity;
  double most = infinity;

  [[nodiscard]] double total(const Doubles& x) const { return exact_dot(x.size(), counts.from(0), x.data()).total; }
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
  // Only as many variables as there are units can take one, so keep just the cheapest.
  std::priority_queue<Offer> cheapest;
  visit_steps(instance, x, {way}, [&](Index j, double /*way*/, double cost) {
    const bool full = static_cast<double>(cheapest.size()) >= allowed;
    if ((full && !(Offer(cost, j) < cheapest.top())) || count.counts[j] == 0 || cost == infinity ||
        (needed <= 0 && cost >= 0))
      return;
    if (full) cheapest.pop();
    cheapest.emplace(cost, j);
  });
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

/// The certificate for whole numbers: no unit can be added, removed or moved at a gain. Gives the objective if so.
std::optional<double> certified_objective(const Instance& instance, const Count& count, const Doubles& x) {
  double add = infinity;
  double remove = infinity;
  bool sound = true;
  const double objective = visit_steps(instance, x, {1, -1}, [&](Index j, double way, double cost) {
    const bool counted = count.counts[j] != 0;
    sound = sound && (counted ? !std::isnan(cost) : cost >= 0);
    double& cheapest = way > 0 ? add : remove;
    if (counted && cost < cheapest) cheapest = cost;
  });
  const double total = count.total(x);
  const bool balanced = add + remove >= 0 || nearly_equal(add, -remove, tied_within);
  const bool holds = sound && std::isfinite(objective) && balanced && total >= count.least && total <= count.most &&
                     (total == count.most || add >= 0) && (total == count.least || remove >= 0);
  return holds ? std::optional(objective) : std::nullopt;
}

/// Rounds each variable its own best way at `price`, which is optimal for the total that this happens to give.
Doubles rounded(const Instance& instance, const Count& count, const Doubles& continuous, double price) {
  Doubles x(continuous.size());
  std::ranges::transform(continuous, x.begin(), [](double value) { return std::floor(value); });
  visit_steps(instance, x, {1}, [&](Index j, double /*way*/, double cost) {
    x[j] += static_cast<double>(x[j] < continuous[j]) * static_cast<double>(cost < price * count.counts[j]);
  });
  return x;
}

}  // namespace

std::optional<Answer> solve_by_marginals(const Instance& instance, const Control& control) {
  const std::optional<Count> count = as_count(instance);
  if (!count) return std::nullopt;
  Answer answer = solve_convex(instance, {}, control);
  if (answer.status == Status::infeasible || answer.status == Status::unbounded) return answer;
  if (answer.status != Status::optimal) return std::nullopt;

  const Stopwatch since_relaxation;
  const double price = instance.rows.empty() ? 0 : finite_or(answer.prices[0], 0) * instance.rows[0].coefficients[0];
  Doubles& x = answer.x;
  x = rounded(instance, *count, x, price);
  const double total = count->total(x);
  const double goal = price > 0 ? count->least : price < 0 ? count->most : clip(total, count->least, count->most);
  if (total < goal) take_units(instance, *count, 1, count->least - total, goal - total, x);
  if (total > goal) take_units(instance, *count, -1, total - count->most, total - goal, x);

  const Stopwatch clock;
  const std::optional<double> objective = certified_objective(instance, *count, x);
  if (!objective) return std::nullopt;
  // The precise sum keeps whole units where huge terms cancel, but is too slow for a long model.
  answer.objective = answer.bound = instance.size <= chunk_size ? objective_of(instance, x) : *objective;
  answer.certificate = {fit_of(instance, x).primal, not_a_number, 0};
  answer.kind = Proof::unit_steps;
  answer.check_seconds += clock.seconds();
  answer.prices.assign(instance.rows.size(), not_a_number);
  answer.method = Method::marginals;
  answer.attempts.push_back(
      {"marginal costs", Ending::certified, 0, since_relaxation.seconds(), answer.certificate.primal});
  return answer;
}

}  // namespace sep::solvers
