#include <stdexcept>

#include "result/scenario_data.hpp"
#include "result/sweep_data.hpp"

namespace sep::runtime {

Result::Result(const Reply& failure) {
  const auto outcome = std::make_shared<Outcome>();
  outcome->diagnostics = failure.diagnostics;
  outcome_ = outcome;
}

Status Result::status() const { return outcome_->status; }
std::string_view Result::form() const { return name_of(outcome_->form()); }
std::string_view Result::method() const { return name_of(outcome_->answer.method); }
double Result::objective() const { return outcome_->objective(); }
double Result::bound() const {
  const bool has_one = outcome_->model && (status() == Status::optimal || status() == Status::stopped);
  return has_one ? solvers::finite_or(outcome_->bound(), not_a_number) : not_a_number;
}
solvers::Certificate Result::certificate() const { return outcome_->answer.certificate; }
std::string_view Result::certificate_kind() const { return name_of(outcome_->answer.kind); }
const std::vector<Diagnostic>& Result::diagnostics() const { return outcome_->diagnostics; }
const std::vector<std::string>& Result::printed() const { return outcome_->printed; }
std::size_t Result::variable_count() const { return outcome_->variable_count(); }
std::size_t Result::constraint_count() const { return outcome_->listed().size(); }
Constraint Result::constraint(std::size_t index) const { return outcome_->constraint(index); }

Variable Result::variable(std::size_t index) const {
  if (index >= variable_count()) throw std::out_of_range("there is no such variable");
  return outcome_->variable(index);
}

std::optional<double> Result::value(std::string_view variable) const {
  const Index j = outcome_->find_variable(variable);
  if (j != no_index) return outcome_->answer.x[j];
  const Index k = outcome_->find_expression(variable);
  return k != no_index ? std::optional(outcome_->expression(k).second) : std::nullopt;
}

std::optional<double> Result::price(std::string_view constraint) const {
  const Index i = outcome_->find_constraint(constraint);
  return i != no_index ? std::optional(outcome_->constraint(i).price) : std::nullopt;
}

std::span<const double> Result::values(std::string_view variable) const {
  if (!outcome_->has_point()) return {};
  const std::vector<Family>& families = outcome_->model->variables->families();
  const auto family = std::ranges::find(families, variable, &Family::name);
  return family != families.end() ? std::span(outcome_->answer.x).subspan(family->first, family->size())
                                  : outcome_->expression_values(variable);
}

std::optional<Baseline> Result::baseline() const {
  const std::optional<Comparison>& today = outcome_->baseline;
  return today ? std::optional(Baseline{today->objective, today->feasible, today->x}) : std::nullopt;
}

bool Scenarios::ok() const { return !data_->cases.empty(); }
const std::vector<Diagnostic>& Scenarios::diagnostics() const { return data_->diagnostics; }
const std::vector<Scenario>& Scenarios::cases() const { return data_->cases; }

bool Sweep::ok() const { return Reply{data_->diagnostics, {}}.ok(); }
const std::vector<Diagnostic>& Sweep::diagnostics() const { return data_->diagnostics; }
const std::vector<SweepPoint>& Sweep::points() const { return data_->points; }
const std::vector<Breakpoint>& Sweep::breakpoints() const { return data_->breakpoints; }
const std::vector<std::string>& Sweep::variable_names() const { return data_->variable_names; }
const std::vector<std::string>& Sweep::constraint_names() const { return data_->constraint_names; }

}  // namespace sep::runtime
