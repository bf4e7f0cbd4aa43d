#include "model/baseline.hpp"

#include "model/evaluate.hpp"
#include "model/indexing.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// For each of `members`, the element of the variable that has the same keys.
Indices elements_named(const Domain& members, const Value& variable, const Place& place) {
  Texts labels;
  for (std::size_t k = 0; variable.domain && k < variable.width(); ++k) labels.push_back(variable.domain->label(k));
  const FieldPtr known = text_field(std::move(labels));
  return list_of(members.size(), [&](std::size_t k) {
    const Index element = known->find(members.label(k));
    if (element != no_index) return element;
    fail(place, format("the variable has no member [{}]", shortened(members.label(k))),
         variable.domain ? format("it has {}", variable.domain->describe()) : "it is a single one, so drop the index");
  });
}

/// In `x["Oak", t in T]`, the key stands for the set that has only it.
Node with_keys_as_sets(Node item) {
  for (Node& binding : item.children.empty() ? std::span<Node>() : item.children[0].children) {
    Node& set = binding.children[0];
    if (binding.kind == Kind::binding && (set.kind == Kind::string || set.kind == Kind::number))
      set = {.kind = Kind::list, .span = set.span, .children = {set}};
  }
  return item;
}

void take_baseline(const Statement& statement, std::span<const Statement> statements, Environment& environment,
                   Doubles& plan) {
  const Node& name = statement.node->children[0];
  const Node& expression = statement.node->children.back();
  const Place place = statement.at(expression);
  const bool is_label =
      !environment.knows(name.text) && std::ranges::count(statements, name.text, &Statement::name) > 1;
  const Value variable =
      is_label || environment.lets().has(name.text) ? Value{} : environment.look_up(name.text, statement.at(name));
  if (!variable.has_variables())
    fail(statement.at(name), format("`{}` is not a variable, so it has no baseline", name.text),
         "give today's values for the variables; the rest follows from them");
  const Node members = with_keys_as_sets(name);
  Item item(members, environment.frame_for(statement));
  const Indices elements =
      item.domain ? elements_named(*item.domain, variable, statement.at(name)) : Indices::run(0, variable.width());
  if (!item.domain) item.domain = variable.domain;
  const Value value = evaluate(expression, item.frame);
  if (value.has_variables())
    fail(place, "a baseline cannot depend on a variable", "give today's values as numbers, or as a table's column");
  const Column numbers = numbers_of(item.fit(value, place), place);
  const Indices targets = std::get<Separable>(variable.data).parts[0].variable.gather(elements);
  for (std::size_t k = 0; k < targets.size(); ++k) {
    const auto target = [&] { return environment.variables().name(targets[k]); };
    if (!std::isfinite(numbers[k])) fail(place, format("the baseline of {} is not finite", target()), "give a number");
    if (!std::isnan(std::exchange(plan[targets[k]], numbers[k])))
      fail(statement.at(name), format("{} has a baseline already", target()), "keep one of them");
  }
}

}  // namespace

Doubles stated_baseline(std::span<const Statement> statements, Environment& environment) {
  Doubles plan;
  for (const Statement& statement : statements) {
    if (statement.kind() != Kind::baseline) continue;
    plan.resize(environment.variables().visible(), not_a_number);
    take_baseline(statement, statements, environment, plan);
  }
  return plan;
}

}  // namespace sep::runtime
