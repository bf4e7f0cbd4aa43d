#include "session/baseline.hpp"

#include "solvers/solve.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"
#include "tables/saved_values.hpp"

namespace sep::runtime {
namespace {

solvers::Answer best_completion(const Model& model, std::span<const double> plan, const Options& options) {
  try {
    const Solvable rest = solvable_form(std::make_shared<Model>(completion_of(model, plan)));
    return rest.rewritten ? solve_rewritten(*rest.rewritten, options, {}).trial.answer
                          : solvers::solve_instance(rest.recognized->instance, options, {});
  } catch (const Failure&) {
    return {};  // as when a given value is outside a function's domain
  }
}

}  // namespace

Doubles saved_baseline(const std::string& path, const Compiled& compiled, const TableStore& tables,
                       std::vector<Diagnostic>& remarks) {
  const Variables& variables = *compiled.model()->variables;
  Texts all;
  for (std::size_t j = 0; j < variables.visible(); ++j) all.push_back(variables.name(j));
  const FieldPtr names = text_field(std::move(all));
  Doubles plan(names->size(), not_a_number);
  std::vector<std::string> strangers;
  const auto take = [&](std::string_view name, double value) {
    const Index j = names->find(name);
    const auto is_its_let = [&](const Statement& statement) {
      return statement.kind() == Kind::let && statement.name() == name.substr(0, name.find('['));
    };
    if (j == no_index && std::ranges::none_of(compiled.statements(), is_its_let)) strangers.push_back(shortened(name));
    if (j != no_index && !std::isnan(std::exchange(plan[j], value)))
      fail(Place{}, format("{} has two values for {}", path, shortened(name)), "keep one of them");
  };
  read_saved_values(tables.read(path, limits::table_bytes, {}), {.name = path}, take);
  if (std::ranges::all_of(plan, is_nan)) {
    fail(Place{},
         format("{} has no value for any variable of this model{}", path,
                strangers.empty() ? "" : format("; its names are {}", listed(strangers, 3))),
         "a baseline is a result that `-o` wrote, or a table with the columns `variable` and `value`");
  }
  if (!strangers.empty()) {
    remarks.push_back(diagnostic_at({},
                                    format("{} has values for what this model lacks: {}", path, listed(strangers, 3)),
                                    "they are left out of today's plan", Severity::warning));
  }
  return plan;
}

Comparison compare_with(Doubles plan, const Model& model, const Options& options) {
  Comparison comparison{.left_out = where(plan.size(), [&](std::size_t j) { return std::isnan(plan[j]); })};
  comparison.is_complete = comparison.left_out.empty();
  if (!comparison.is_complete) {
    const solvers::Answer answer = best_completion(model, plan, options);
    comparison.is_complete = answer.status == solvers::Status::optimal;
    if (answer.status == solvers::Status::infeasible) comparison.feasible = false;
    for (std::size_t k = 0; comparison.is_complete && k < comparison.left_out.size(); ++k)
      plan[comparison.left_out[k]] = answer.x[comparison.left_out[k]];
  }
  comparison.x = std::move(plan);
  assess(model, comparison);
  return comparison;
}

}  // namespace sep::runtime
