#include "explain/variable.hpp"

#include "report/report.hpp"
#include "result/verdicts.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_rows_named = 8;

/// One line for each row that has a price and holds the variable, the largest first.
std::string price_lines(const Outcome& outcome, Index j) {
  const Model& model = *outcome.model;
  std::vector<std::pair<double, std::string>> lines;
  const Doubles moves = outcome.hidden_slopes().moves_with(j, outcome.instance().size);
  for (std::size_t i = 0, stated = model.stated_rows(); i < stated; ++i) {
    const double price = outcome.as_gain(solvers::times(outcome.answer.prices[i], outcome.side_rate(i)));
    if (price == 0) continue;
    const solvers::Row tangent = solvers::tangent_of(outcome.instance().rows[i], outcome.answer.x);
    double slope = 0;
    for (std::size_t k = 0; k < tangent.variables.size(); ++k)
      slope += solvers::times(tangent.coefficients[k], moves[tangent.variables[k]]) / outcome.side_rate(i);
    if (slope == 0) continue;
    const double sign = origin_of(model, i).link->sign;
    lines.emplace_back(-std::abs(price * slope),
                       format("  {} in {}: {} a unit, at the price {}", show(price * slope, 8), row_name(model, i),
                              show(sign * slope, 8), show(sign * price, 8)));
  }
  std::ranges::sort(lines);
  std::string text;
  for (std::size_t k = 0; k < std::min(lines.size(), most_rows_named); ++k)
    text += lang::printable(lines[k].second) + "\n";
  return text + (lines.size() > most_rows_named
                     ? format("  and the rest in {}\n", counted(lines.size() - most_rows_named, "more row"))
                     : "");
}

std::string reason(const Outcome& outcome, Index j, const Variable& v) {
  const bool maximize = outcome.model->maximize;
  const std::string_view better = maximize ? "raise" : "lower";
  const Margins& margins = outcome.margins();
  const double through = outcome.hidden_slopes().through(j);
  if (v.at == At::fixed)
    return format("Its bounds leave it no choice. Fixing it one unit higher would change the objective by about {}.\n",
                  show(v.price, 8));
  if (v.at == At::between && margins.below[j] != margins.above[j]) {
    return format("It sits on a kink, where its marginal {} jumps from {} to {}. A move either way would lose.\n",
                  maximize ? "gain" : "cost", show(outcome.as_gain(margins.below[j] + through), 8),
                  show(outcome.as_gain(margins.above[j] + through), 8));
  }
  if (v.at == At::between) return "The two are equal, so neither more nor less of it would do better.\n";
  if (std::abs(v.price) <= solvers::same_slope_within * std::abs(v.marginal))
    return "The two are equal right at its bound, so moving the bound outward would gain nothing.\n";
  const bool low = v.at == At::lower;
  return format(
      "Each unit {} {} {} than that, so it stays as {} as it can.\n{} its bound would {} the objective by that much a "
      "unit, at first.\n",
      maximize ? "brings" : "costs", show(std::abs(v.price), 8), low == maximize ? "less" : "more",
      low ? "low" : "high", low ? "Lowering" : "Raising", better);
}

std::string_view by_search(const Outcome& outcome) {
  return outcome.status == Status::optimal ? "the search proved that no other plan does better"
                                           : "it is part of the best plan found so far";
}

std::string whole_steps(const Outcome& outcome, Index j) {
  const solvers::CostLookup costs(outcome.instance());
  const double x = outcome.answer.x[j];
  const auto change = [&](double next) {
    const bool allowed = next >= outcome.instance().lower[j] && next <= outcome.instance().upper[j];
    if (allowed && !outcome.instance().allows(j, next)) return std::string("is not among its values");
    return allowed ? format("would change its own term by {}",
                            show(outcome.model->sense() * (costs.at(j, next).value - costs.at(j, x).value), 8))
                   : "is outside its bounds";
  };
  return format("{}It is a whole number, so no price explains it: {}.\n",
                outcome.restored ? "" : format("One more {}; one fewer {}.\n", change(x + 1), change(x - 1)),
                by_search(outcome));
}

}  // namespace

std::string explain_variable(const Outcome& outcome, Index j) {
  const Variable v = outcome.variable(j);
  const bool maximize = outcome.model->maximize;
  const std::string place = v.at == At::between ? "between its bounds"
                            : v.at == At::fixed ? "fixed"
                                                : format("at its {} bound", to_string(v.at));
  std::string text =
      format("{} = {}, {} ({} to {}).\n", lang::printable(v.name), show(v.value), place, show(v.lower), show(v.upper));
  if (outcome.model->variables->is_integer(j)) return text + whole_steps(outcome, j);
  if (outcome.model->variables->is_listed(j) || outcome.is_held_by_break(j)) {
    const std::string_view why = outcome.model->variables->is_listed(j) ? "is one of a list"
                                 : v.value == 0                         ? "is not in use"
                                                                        : "is where a function of it jumps";
    return text + format("It {}, so no price explains it: {}.\n", why, by_search(outcome));
  }
  text += format("Its marginal {} there is {}.\n", maximize ? "gain" : "cost", show(v.marginal, 8));
  const double aty = outcome.as_gain(outcome.margins().aty[j] + outcome.hidden_slopes().through(j));
  if (!std::isfinite(aty)) return text + "The constraints hold it there, and have no price to set against that.\n";
  const std::string lines = price_lines(outcome, j);
  text += lines.empty() ? "No constraint that binds has it, so it is measured against 0.\n"
                        : format("At the constraints' prices, a unit of it {} {}:\n{}",
                                 maximize ? "uses up" : "is worth", show(aty, 8), lines);
  if (outcome.status != Status::optimal)
    return text + "This point is not certified, so these figures need not balance.\n";
  return text + reason(outcome, j, v) +
         (outcome.searched() ? "That holds nearby; the global search has ruled out better plans further off.\n" : "");
}

}  // namespace sep::runtime
