#include "result/implied_prices.hpp"

#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

/// The factor by which a row is a hidden variable's expression; 0 if it is not.
double multiple_of(const solvers::Row& row, const solvers::Row& definition) {
  if (row.variables.empty() || !(row.variables == definition.variables)) return 0;
  const double factor = row.coefficients[0] / definition.coefficients[0];
  const auto differ = [&](double a, double b) { return nearly_equal(a, factor * b) ? 0.0 : 1.0; };
  return map(differ, row.coefficients, definition.coefficients).is(0) ? factor : 0;
}

bool return_to_its_row(Outcome& outcome, const solvers::Row& definition, double reduced_cost) {
  for (std::size_t i = 0, stated = outcome.model->stated_rows(); i < stated; ++i) {
    const solvers::Row& row = outcome.instance().rows[i];
    const double factor = multiple_of(row, definition);
    if (factor == 0) continue;
    const double price = outcome.answer.prices[i] + reduced_cost / factor;
    const double value = solvers::value_of(row, outcome.answer.x);
    if (!(std::abs(value - row.side(price)) <= solvers::certified_within * std::abs(value))) continue;
    outcome.answer.prices[i] = price;
    return true;
  }
  return false;
}

}  // namespace

void return_prices_to_rows(Outcome& outcome) {
  const solvers::Instance& instance = outcome.instance();
  const Variables& variables = *outcome.model->variables;
  std::vector<bool> is_doubtful(instance.size);
  bool doubts_all = false;
  for (std::size_t j = 0; j < instance.size; ++j) {
    const double x = outcome.answer.x[j];
    if (outcome.position(j) != At::between || (x != instance.lower[j] && x != instance.upper[j])) continue;
    const double slope = x == instance.upper[j] ? outcome.margins().below[j] : outcome.margins().above[j];
    if (nearly_equal(slope, outcome.margins().aty[j], solvers::certified_within)) continue;
    const solvers::Row* definition = variables.definition_of(j);
    is_doubtful[j] =
        definition == nullptr || !return_to_its_row(outcome, *definition, slope - outcome.margins().aty[j]);
    doubts_all = doubts_all || variables.composite_of(j) != nullptr;
  }
  variables.mark_sources(is_doubtful);
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Indices& own = instance.rows[i].variables;
    if (doubts_all || !where(own.size(), [&](std::size_t k) { return is_doubtful[own[k]]; }).empty())
      outcome.answer.prices[i] = not_a_number;
  }
}

}  // namespace sep::runtime
