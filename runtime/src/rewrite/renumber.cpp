#include "rewrite/renumber.hpp"

namespace sep::runtime {
namespace {

/// Calls `visit` on each list of variables in a model that has a hidden one.
template <class Visit>
void visit_lists(Model& model, const Variables& variables, Visit visit) {
  const auto take = [&](Indices& list) {
    if (!variables.are_visible(list)) visit(list);
  };
  for (Part& part : model.cost.parts) take(part.variable);
  for (Part& part : model.row_parts) take(part.variable);
  for (solvers::Row& row : model.rows) take(row.variables);
  for (Bounds& bounds : model.bounds) take(bounds.variables);
  for (Bounds& range : model.known_ranges) take(range.variables);
}

}  // namespace

Indices adopt_variables(Model& model, const Variables& variables) {
  std::vector<bool> used(variables.size());
  const auto mark = [&](const Indices& list) {
    for (std::size_t k = 0; k < list.size(); ++k) used[list[k]] = true;
  };
  visit_lists(model, variables, mark);
  for (const Part& part : variables.idle_terms()) {
    for (std::size_t k = 0; k < part.size(); ++k)
      used[part.variable[k]] = used[part.variable[k]] || variables.definition_of(part.variable[k]) != nullptr;
  }
  for (std::size_t j = variables.size(); j-- > variables.visible();) {
    if (used[j] && variables.definition_of(j) != nullptr) mark(variables.definition_of(j)->variables);
  }
  Index next = 0;
  Indices number =
      list_of(used.size(), [&](std::size_t j) { return j < variables.visible() || used[j] ? next++ : no_index; });
  visit_lists(model, variables, [&](Indices& list) { list = number.gather(list); });
  model.variables = std::make_shared<Variables>(variables.renumbered(number));
  model.variables->add_defining_rows(model.rows);
  return number;
}

}  // namespace sep::runtime
