#include "check/certificate.hpp"

#include "check/passes.hpp"
#include "check/survey.hpp"
#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace {

/// Decimal data leave their binary rounding in a sum that cancels, where 0.1*3 - 0.3 is meant to be 0.
double as_typed(long double sum, double size) {
  const auto value = static_cast<double>(sum);
  return value == std::floor(value) ? value : nearest_decimal(value, epsilon * size);
}

Fit fit_from(const Instance& instance, std::span<const double> x, std::span<const Activity> rows) {
  Fit fit{0, 0};
  Doubles natural;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row& row = instance.rows[i];
    const double violation = violation_of(row, rows[i]);
    const double constants = constants_of(row);
    fit.primal = std::max(fit.primal, relative_error(violation, constants + rows[i].size));
    // The yardsticks cost a pass, which most points do not need.
    const bool needs_yardstick = violation > feasible_within * constants && fit.primal <= feasible_within;
    if (needs_yardstick && natural.empty()) natural = natural_sizes_at(instance, x, rows, false).rows;
    const double credited = std::min(rows[i].size, largest_credit * (natural.empty() ? constants : natural[i]));
    fit.strict = std::max(fit.strict, relative_error(violation, constants + credited));
  }
  return {instance.ranks().max(fit.primal), instance.ranks().max(fit.strict)};
}

/// The rows' part of the gap: the sum of price times (value - side).
struct Slackness {
  long double sum = 0;
  double error = 0;
  double beyond_rounding = 0;  ///< the sizes of the parts that may not cancel each other
  double size = 0;
};

Slackness slackness_of(const Instance& instance, std::span<const double> prices, std::span<const Activity> rows) {
  Slackness slackness;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (prices[i] == 0 || !instance.counts_row(i)) continue;
    const Row& row = instance.rows[i];
    const double distance = rows[i].above(row.side(prices[i]));
    const double size = rows[i].size + row.constants + std::abs(row.side(prices[i]));
    slackness.sum += static_cast<long double>(prices[i]) * distance;
    slackness.error += std::abs(prices[i]) * rows[i].error;
    slackness.beyond_rounding += std::abs(prices[i]) * std::max(0.0, std::abs(distance) - rounding * size);
    slackness.size += std::abs(prices[i]) * size;
  }
  if (instance.split == nullptr) return slackness;
  auto sum = static_cast<double>(slackness.sum);
  slackness.error += rounding_across(*instance.split) * std::abs(sum);
  instance.split->sum_each(sum, slackness.error, slackness.beyond_rounding, slackness.size);
  slackness.sum = sum;
  return slackness;
}

/// Terms count only as far as the data suggest their size, and the cost of a variable that nothing but the rows holds
/// in place counts through those.
double resolution_of(const Instance& instance, std::span<const double> x, const Survey& survey,
                     const PriceYardsticks& yardsticks) {
  const NaturalSizes natural = natural_sizes_at(instance, x, survey.rows, true);
  const double held = survey.costs.held_size + std::abs(instance.constant);
  double through_rows = 0;
  for (std::size_t i = 0; i < natural.rows.size(); ++i) {
    if (!instance.counts_row(i)) continue;
    through_rows += times(yardsticks.credited_price(i),
                          instance.rows[i].constants + std::min(survey.rows[i].size, largest_credit * natural.rows[i]));
  }
  // Where rows all but touch, even the right prices are huge. The costs themselves then set the limit.
  double range = 0;
  for (const Term& term : instance.costs) {
    visit_members(term, x.data(), 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
      const double unit = std::max(finite_or(natural.variables[j], std::abs(x[j])), term.curves->bend(k).width);
      if (term.covers(k, x[j])) range += finite_or((std::abs(f.slope) + f.curvature * unit) * unit, 0);
    });
  }
  instance.ranks().sum_each(through_rows, range);
  return std::min(2 * rounding * (held + through_rows) + 2 * survey.costs.grain, feasible_within * (held + range));
}

bool have_allowed_signs(const Instance& instance, std::span<const double> prices) {
  for (std::size_t i = 0; i < prices.size(); ++i) {
    if (!std::isfinite(prices[i]) || instance.rows[i].allowed(prices[i]) != prices[i]) return false;
  }
  return true;
}

}  // namespace

double Assessment::worst() const {
  if (!std::isfinite(objective)) return infinity;
  return std::max(certificate.primal / feasible_within, std::max(certificate.dual, certificate.gap) / certified_within);
}

double objective_of(const Instance& instance, std::span<const double> x) {
  PreciseSum total;
  double size = 0;
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      if (!term.covers(k, x[term.variables[k]])) continue;
      const Jet jet = term.jet(k, x[term.variables[k]]);
      total += jet.value;
      size += credited_size(jet);
    }
  }
  total += instance.constant;
  return as_typed(total.value(), size);
}

Fit fit_of(const Instance& instance, std::span<const double> x) {
  if (x.size() != instance.size || !all_within(x.size(), x.data(), instance.lower.from(0), instance.upper.from(0)))
    return {};
  for (const Break& gap : instance.breaks) {
    if (x[gap.variable] > gap.below && x[gap.variable] < gap.above) return {};
  }
  std::vector<Activity> rows;
  rows.reserve(instance.rows.size());
  for (const Row& row : instance.rows) rows.push_back(activity_of(row, x));
  return fit_from(instance, x, rows);
}

Assessment assess(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                  unsigned threads) {
  if (instance.ranks().any(x.size() != instance.size || prices.size() != instance.rows.size())) return {};
  if (!instance.ranks().all(have_allowed_signs(instance, prices))) {
    Assessment priceless = assess(instance, x, Doubles(prices.size(), 0.0), threads);
    priceless.certificate.dual = infinity;
    return priceless;
  }
  const PriceYardsticks yardsticks(instance, x, prices);
  std::optional<Survey> survey = survey_of(instance, x, prices, yardsticks, threads);
  if (!survey) return {};

  CostTally& costs = survey->costs;
  costs.objective += instance.constant;
  const Slackness slackness = slackness_of(instance, prices, survey->rows);
  const double uncertain = costs.gain + slackness.error + (epsilon + rounding_across(instance.ranks())) * costs.size;
  const double gap = uncertain + std::abs(static_cast<double>(slackness.sum)) + slackness.beyond_rounding;

  Assessment result{{}, fit_from(instance, x, survey->rows), as_typed(costs.objective.value(), costs.size)};
  result.bound = finite_or(static_cast<double>(costs.objective.value() - slackness.sum - uncertain), -infinity);
  result.row_noise = data_noise * slackness.size + 2 * costs.grain;
  result.row_margin = margin_after(costs.tied) * slackness.size;
  result.fades = costs.fades;
  const bool may_hold = result.fit.primal <= feasible_within && std::isfinite(gap);
  if (may_hold && gap > certified_within * std::abs(result.objective))
    result.resolution = resolution_of(instance, x, *survey, yardsticks);
  result.certificate = {result.fit.primal, costs.dual,
                        relative_gap(gap, result.objective, result.resolution, certified_within)};
  return result;
}

}  // namespace sep::solvers
