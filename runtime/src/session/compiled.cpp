#include "session/compiled.hpp"

#include "audit/audit.hpp"
#include "model/baseline.hpp"
#include "model/display.hpp"
#include "model/evaluate.hpp"
#include "model/mps/reader.hpp"
#include "sep/lang/format.hpp"
#include "session/portion.hpp"
#include "session/together.hpp"
#include "support/guard.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

std::vector<Statement> statements_of(const Script& script) {
  std::vector<Statement> statements;
  statements.reserve(script.entries.size());
  for (const auto& entry : script.entries) statements.push_back(*entry);  // comments play no part
  return statements;
}

template <class Overridden>
void check_overrides(const Overridden& overridden, std::span<const Statement> statements, Kind kind,
                     std::string_view keyword) {
  std::vector<std::string> known;
  for (const Statement& statement : statements) {
    if (statement.kind() == kind && !overridden.empty()) known.emplace_back(statement.name());
  }
  for (const auto& entry : overridden) {
    if (std::ranges::count(known, entry.first) > 0) continue;
    fail(Place{}, format("the model has no {} `{}` to set", keyword, entry.first),
         suggestion(entry.first, known,
                    known.empty() ? format("it has no `{}` statement", keyword) : "it has " + listed(known)));
  }
}

SetNames names_of_sets(std::span<const Statement> statements, Environment& environment) {
  SetNames names;
  for (const Statement& statement : statements) {
    const bool is_set = statement.kind() == Kind::set || statement.kind() == Kind::table;
    const DomainPtr domain = is_set ? environment.domain_of_name(statement.name()) : nullptr;
    if (domain && domain->sets().size() == 1) names.emplace(domain->sets()[0].keys, statement.name());
  }
  return names;
}

/// A constraint's values or prices, over its own index set.
std::optional<Value> relation_values(const Outcome& outcome, std::string_view name, double Constraint::*quantity) {
  for (const auto& relation : outcome.model->relations) {
    if (!relation->named || relation->name != name) continue;
    return Value{
        tabulate(relation->size(), [&](std::size_t member) { return outcome.measure(*relation, member).*quantity; }),
        relation->domain};
  }
  return std::nullopt;
}

Solved solved_from(const Outcome* outcome) {
  if (outcome == nullptr || !outcome->has_point())
    return {{}, {}, [](std::string_view) { return std::optional<Value>(); }};
  return {outcome->restored ? outcome->restored->x : outcome->answer.x,
          [outcome](std::string_view name) { return relation_values(*outcome, name, &Constraint::price); },
          [outcome](std::string_view name) {
            return name == outcome->model->objective->name ? Value{Column(outcome->objective())}
                                                           : relation_values(*outcome, name, &Constraint::value);
          },
          outcome->expressions};
}

/// While it lives, variables evaluate to their values.
class AtAnswer {
 public:
  AtAnswer(Environment& environment, const Outcome* outcome)
      : environment_(environment), solved_(solved_from(outcome)) {
    environment.set_solved(&solved_);
  }
  AtAnswer(const AtAnswer&) = delete;
  AtAnswer& operator=(const AtAnswer&) = delete;
  ~AtAnswer() { environment_.set_solved(nullptr); }

 private:
  Environment& environment_;
  Solved solved_;
};

}  // namespace

Solvable solvable_form(const std::shared_ptr<const Model>& model) {
  std::optional<Rewritten> rewritten;
  try {
    if (model->variables->composite_count() == 0) {
      auto plain = std::make_shared<Recognized>(recognize(*model));
      // Squares that are not convex one by one may be so together.
      if (plain->has_bent_rows) rewritten = rewrite_refused(model);
      if (!rewritten || rewritten->lowered.recognized->has_bent_rows) return {std::move(plain), std::nullopt};
    }
  } catch (const Failure& failure) {
    if (failure.status == Status::unsupported) rewritten = rewrite_refused(model);
    if (!rewritten) throw;
  }
  if (!rewritten) rewritten = rewrite(model);
  return {rewritten->lowered.recognized, rewritten};
}

Compiled::Compiled(const Script& script, TableStore& tables)
    : statements_(std::make_shared<std::vector<Statement>>(statements_of(script))),
      environment_(script.parameters,
                   [&](const Statement& statement) { return tables.table_for(script, *statement.node); }) {
  check_overrides(script.parameters, statements(), Kind::param, "param");
  check_overrides(script.tables, statements(), Kind::table, "table");
  if (solvers::Ranks* ranks = tables.ranks())
    environment_.set_split(&split_.emplace(SplitEvaluation{*ranks, {statements(), environment_}}));
  Model model = script.qps && !split_ ? read_mps(script.qps) : build_model(statements(), environment_);
  if (!script.qps) model.sources = statements_;
  model_ = std::make_shared<Model>(std::move(model));
  for (const Statement& statement : statements()) {
    if (statement.kind() == Kind::constraint) constraints_.push_back(&statement);
  }
  if (!split_) baseline_ = stated_baseline(statements(), environment_);
  set_names_ = std::make_shared<SetNames>(names_of_sets(statements(), environment_));
}

const std::shared_ptr<const Recognized>& Compiled::recognized() {
  if (recognized_) return recognized_;
  if (!model_->objective) {
    fail(Place{}, statements().empty() ? "the model is empty" : "the model has no objective",
         "it needs a statement such as `minimize sum(x^2);`");
  }
  if (split_) return recognized_ = recognize_part(*model_, split_->ranks.rank());
  if (model_->variables->size() == 0)
    fail(model_->objective->place, "the model has no variables",
         "declare some with `var`, and check that their sets are not empty");
  audited_ = false;
  Solvable solvable = solvable_form(model_);
  rewritten_ = std::move(solvable.rewritten);
  return recognized_ = std::move(solvable.recognized);
}

std::optional<std::string> Compiled::audit(std::span<const double> x) {
  auto discrepancy = find_discrepancy(*model_, *recognized(), x, audited_ ? Audit::at_the_point : Audit::throughout);
  audited_ = !discrepancy;
  return discrepancy;
}

bool Compiled::patch_relation(Index number, Model& model, Recognized* recognized) {
  const Relation& old = *model.relations[number];
  if (!old.only_linear_rows) return false;
  Model fresh{model.variables};
  const std::size_t variables = environment_.variables().size();
  if (!environment_.variables().idle_terms().empty()) return false;
  const Environment::Reading reading(environment_, number);
  add_constraint(fresh, *constraints_[number], environment_);
  auto relation = std::const_pointer_cast<Relation>(fresh.relations[0]);
  if (!relation->only_linear_rows || relation->rows != old.rows || environment_.variables().size() != variables ||
      !environment_.variables().idle_terms().empty())
    return false;
  relation->first_row = old.first_row;
  for (Link& link : relation->links) link.row = link.row.shifted(old.first_row);
  std::ranges::copy(fresh.rows, model.rows.begin() + old.first_row);
  if (recognized != nullptr) std::ranges::copy(fresh.rows, recognized->instance.rows.begin() + old.first_row);
  model.relations[number] = std::move(relation);
  return true;
}

bool Compiled::rebind(std::string_view parameter, const Value& value) {
  const std::optional<std::vector<Index>> readers = environment_.rebind(parameter, value);
  if (!readers) return false;
  // Results may still hold the old model, so the changes go into copies, which share every column with it.
  auto model = std::make_shared<Model>(*model_);
  auto recognized = recognized_ && !recognized_->uses_implied_bounds && !rewritten_
                        ? std::make_shared<Recognized>(*recognized_)
                        : nullptr;
  try {
    for (const Index number : *readers) {
      if (!patch_relation(number, *model, recognized.get())) return false;
    }
  } catch (const Failure&) {
    return false;  // a full evaluation reports it
  }
  if (recognized && (recognized->form == Form::cm || recognized->form == Form::general))
    recognized->form = form_of(*model, recognized->instance);
  model_ = std::move(model);
  recognized_ = std::move(recognized);
  rewritten_.reset();
  return true;
}

std::string Compiled::show_values(const Statement& statement, const Outcome* outcome, std::size_t most_elements) {
  const AtAnswer at_answer(environment_, outcome);
  if (split_) split_->locality.check(statement);
  std::string line;
  for (const Node& expression : statement.node->children) {
    const std::string value = display(evaluate(expression, environment_.frame_for(statement)), most_elements);
    const bool labelled = statement.kind() == Kind::print && expression.kind != Kind::string &&
                          (&expression == statement.node->children.data() || (&expression - 1)->kind != Kind::string);
    line += format("{}{}{}",
                   line.empty() ? ""
                   : labelled   ? ", "
                                : " ",
                   labelled ? shortened(statement.at(expression).text(), 200) + " = " : "", value);
  }
  return line;
}

bool Compiled::warns(Outcome& outcome, const std::function<void()>& action) {
  const bool failed = guarded(outcome.diagnostics, [&] {
                        if (!split_) return action();
                        together(split_->ranks, [&] {
                          action();
                          require_typed_keys(*split_);
                        });
                      }).has_value();
  if (failed) outcome.diagnostics.back().severity = Severity::warning;
  return failed;
}

void Compiled::evaluate_expressions(Outcome& outcome) {
  if (std::ranges::count(statements(), Kind::let, &Statement::kind) == 0) return;
  const AtAnswer at_answer(environment_, &outcome);
  for (const Statement& statement : statements()) {
    if (statement.kind() != Kind::let) continue;
    std::optional<Expression> expression;
    if (warns(outcome, [&] { expression = environment_.lets().at_answer(statement); })) {
      std::string& message = outcome.diagnostics.back().message;
      message = format("`{}` is left out of the report: {}", statement.name(), message);
    } else if (expression) {
      outcome.expressions.push_back(std::move(*expression));
    }
  }
}

void Compiled::complete(Outcome& outcome) {
  constexpr std::size_t most_printed_elements = 10'000;
  evaluate_expressions(outcome);
  for (const Statement& statement : statements()) {
    // A slip in a `print` is no reason to withhold the answer.
    std::string line;
    if (statement.kind() == Kind::print &&
        !warns(outcome, [&] { line = show_values(statement, &outcome, most_printed_elements); }))
      outcome.printed.push_back(std::move(line));
  }
}

std::vector<std::string> Compiled::keys(std::string_view name, std::size_t place) {
  const auto is_that_table = [&](const Statement& statement) {
    return statement.kind() == Kind::table && statement.name() == name;
  };
  const DomainPtr whole = std::ranges::any_of(statements(), is_that_table)
                              ? environment_.matrix(environment_.look_up(name, {}).keys()->table, {}).domain
                              : environment_.domain_of_name(name);
  std::vector<FieldPtr> places;
  for (const Set& set : whole ? std::span(whole->sets()) : std::span<const Set>()) {
    if (set.keys->parts().empty()) places.push_back(set.keys);
    for (const Keys& part : set.keys->parts()) places.push_back(part.field);
  }
  std::vector<std::string> keys;
  for (std::size_t k = 0; place < places.size() && k < places[place]->size(); ++k)
    keys.push_back(places[place]->is_numeric() ? places[place]->label(k) : quoted_literal(places[place]->label(k)));
  return keys;
}

std::vector<std::string> Compiled::names() {
  std::vector<std::string> names = environment_.names();
  for (const Statement& statement : statements()) {
    if (!statement.is_definition() && !statement.name().empty()) names.emplace_back(statement.name());
    if (statement.kind() != Kind::table) continue;
    const Value rows = environment_.look_up(statement.name(), {});
    for (const std::string& header : rows.keys()->table->headers) {
      const Node column{.kind = Kind::field, .text = header, .children = {{.text = std::string(statement.name())}}};
      if (!header.empty()) names.push_back(lang::to_text(column));
    }
  }
  for (std::string& function : function_names()) names.push_back(std::move(function));
  return names;
}

}  // namespace sep::runtime
