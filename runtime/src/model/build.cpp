#include "model/evaluate.hpp"
#include "model/implied_variables.hpp"
#include "model/model.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_failures = 20;
/// A variable with more curved terms than this gets a hidden copy for each, since one formula would grow too long.
constexpr Index most_terms_in_one_formula = 64;

bool is_square(const Formula& atom) {
  return atom.fn() == Fn::power && atom.number(0).is(2) && solvers::as_line(atom.arg(0));
}

void spread_crowded_variables(std::vector<Part>& parts, Variables& variables) {
  const auto is_curved = [](const Part& part) {
    return !part.is_linear() && !is_square(part.atom) && !has_jump(part.atom);
  };
  const auto curved_parts = std::ranges::count_if(parts, is_curved);
  const auto may_repeat = [&](const Part& part) { return is_curved(part) && !part.variable.is_run(); };
  if (curved_parts <= most_terms_in_one_formula && std::ranges::none_of(parts, may_repeat)) return;
  Vec<Index> terms(variables.size(), 0);
  for (const Part& part : parts) {
    for (std::size_t k = 0, size = is_curved(part) ? part.size() : 0; k < size; ++k) ++terms[part.variable[k]];
  }
  for (Part& part : parts) {
    if (!is_curved(part)) continue;
    part.variable = list_of(part.size(), [&](std::size_t k) {
      const Index j = part.variable[k];
      return terms[j] > most_terms_in_one_formula ? variables.stand_in(Indices::run(j, 1), 1) : j;
    });
  }
}

class ModelBuilder {
 public:
  ModelBuilder(std::span<const Statement> statements, Environment& environment)
      : statements_(statements), environment_(environment) {}

  Model build() {
    const bool quick = std::ranges::none_of(statements_, [](const Statement& s) { return s.kind() == Kind::var; });
    for_each(&Statement::is_definition, [&](const Statement& statement) { environment_.declare(statement); });
    if (environment_.split() != nullptr) check_locality();
    if (quick) declare_implied_variables(statements_, environment_);
    for_each(&Statement::is_definition, [&](const Statement& statement) { environment_.define(statement); });
    model_.variables = environment_.shared_variables();
    model_.bounds = environment_.declared_bounds();
    environment_.set_range_finder([this] { return ranges_from_plain_constraints(); });
    std::vector<const Statement*> users;
    for_each([](const Statement& s) { return s.is_objective() || s.kind() == Kind::constraint; },
             [&](const Statement& s) { users.push_back(&s); });
    attempt([&] { environment_.lets().define_used(users); });
    for_each(&Statement::is_objective, [&](const Statement& statement) { set_objective(statement); });
    for_each([](const Statement& s) { return s.kind() == Kind::constraint; },
             [&](const Statement& s) { constrain(s); });
    // One that only the report shows need not split while it holds variables.
    if (environment_.split() == nullptr) attempt([&] { environment_.lets().check_unused(); });
    if (environment_.split() != nullptr) attempt([&] { require_typed_keys(*environment_.split()); });
    environment_.set_range_finder({});
    if (!failures_.all.empty()) throw std::move(failures_);
    model_.warnings = environment_.warnings();

    if (quick && model_.objective) warn_of_costless_variables();
    spread_crowded_variables(model_.cost.parts, environment_.variables());
    environment_.variables().add_defining_rows(model_.rows);
    return std::move(model_);
  }

 private:
  template <class Action>
  void attempt(Action action) {
    try {
      // After a failure, a rank would no longer be in step with the others.
      if (failures_.all.size() < (environment_.split() != nullptr ? 1 : most_failures)) action();
    } catch (const Failure& failure) {
      const auto is_same = [&](const Failure& known) { return known.diagnostic.message == failure.diagnostic.message; };
      if (std::ranges::none_of(failures_.all, is_same)) failures_.all.push_back(failure);
    } catch (const AlreadyReported&) {  // its cause is in the list
    }
  }

  template <class Select, class Action>
  void for_each(Select select, Action action) {
    for (const Statement& statement : statements_) {
      if (std::invoke(select, statement)) attempt([&] { action(statement); });
    }
  }

  void check_locality() {
    const auto is_checked = [](const Statement& s) {
      return s.kind() != Kind::print && s.kind() != Kind::let && s.kind() != Kind::baseline;
    };
    for_each(is_checked, [&](const Statement& statement) { environment_.split()->locality.check(statement); });
    const auto has_own_item = [&](const Statement& s) {
      return s.kind() == Kind::var && std::ranges::any_of(s.node->children, [&](const Node& item) {
               return item.kind == Kind::item && environment_.is_own(item.text);
             });
    };
    if (!failures_.all.empty()) throw std::move(failures_);
    if (std::ranges::none_of(statements_, has_own_item))
      fail_unsupported({},
                       "this model has no variables over a split table, so there is nothing to share out among ranks",
                       "write `table e = \"edges-*.csv\" split user; var x[e];`, or solve it with `sep`");
  }

  /// What the constraints that call nothing but `sum`, and use no `let`, imply of the declared variables.
  Bounds ranges_from_plain_constraints() {
    Variables& variables = environment_.variables();
    const Variables::Mark mark = variables.mark();
    const Environment::Reading as_definition(environment_, no_index);
    Model plain{model_.variables};
    plain.bounds = environment_.declared_bounds();
    for (const Statement& statement : statements_) {
      bool is_plain = statement.kind() == Kind::constraint;
      lang::walk(*statement.node, [&](const Node& node) {
        const bool is_open_range = node.kind == Kind::range && environment_.leads_to_variables(node);
        if (is_open_range || (node.kind == Kind::call && node.text != "sum") || environment_.lets().has(node.text))
          is_plain = false;
      });
      if (is_plain) attempt([&] { add_constraint(plain, statement, environment_); });
    }
    Doubles lower(variables.size(), -infinity);
    Doubles upper(variables.size(), infinity);
    for (const Bounds& side : plain.bounds) {
      for (std::size_t k = 0; k < side.variables.size(); ++k) {
        lower[side.variables[k]] = std::max(lower[side.variables[k]], side.lower[k] - side.slack[k]);
        upper[side.variables[k]] = std::min(upper[side.variables[k]], side.upper[k] + side.slack[k]);
      }
    }
    variables.roll_back(mark);
    solvers::propagate_bounds(plain.rows, lower, upper);
    return {{}, Column(std::move(lower)), Column(std::move(upper))};
  }

  void set_objective(const Statement& statement) {
    if (model_.objective) {
      Diagnostic second = diagnostic_at(statement.place(), "the model already has an objective",
                                        "remove one, or add them up with weights");
      second.related.push_back(model_.objective->place.excerpt("the first is here"));
      throw Failure(std::move(second));
    }
    const Node& expression = statement.node->children.back();
    const Place place = statement.at(expression);
    model_.objective = Named{std::string(statement.name()), nullptr, nullptr, place};
    model_.maximize = statement.kind() == Kind::maximize;
    Value value = evaluate(expression, environment_.frame_for(statement));
    if (value.width() != 1) {
      fail(place, format("the objective must be one number, but this has {}", value.domain->describe()),
           format("add them up: `sum({})`", shortened(place.text())));
    }
    model_.cost = separable_of(std::move(value), place);
    if (!std::isfinite(model_.cost.constant[0]))
      fail(place, "the objective has a constant that is not finite", "check the data for `inf` or an overflow");
    model_.cost.multiply(model_.sense());
    written_cost_ = model_.cost.parts;
    environment_.variables().set_aside_idle_terms(model_.cost);
  }

  void constrain(const Statement& statement) {
    if (!statement.name().empty()) {
      const auto [first, is_new] = labels_.try_emplace(statement.name(), statement.at(statement.node->children[0]));
      if (!is_new) {
        Diagnostic twice = diagnostic_at(statement.at(statement.node->children[0]),
                                         format("two constraints are called `{}`", statement.name()), "rename one");
        twice.related.push_back(first->second.excerpt("first here"));
        throw Failure(std::move(twice));
      }
    }
    const Environment::Reading reading(environment_, to_index(model_.relations.size()));
    add_constraint(model_, statement, environment_);
  }

  void warn_of_costless_variables() {
    const Variables& variables = environment_.variables();
    std::vector<bool> has_cost(variables.size());
    for (const Part& part : written_cost_) {
      for (std::size_t k = 0; k < part.size(); ++k) has_cost[part.variable[k]] = true;
    }
    variables.mark_sources(has_cost);
    const Indices costless = where(variables.visible(), [&](std::size_t j) { return !has_cost[j]; });
    if (costless.empty()) return;
    const std::string names = listed(costless.size(), [&](std::size_t k) { return variables.name(costless[k]); });
    model_.warnings.push_back(
        diagnostic_at(first_use(variables.name(costless[0])),
                      format("{} {} not in the objective", names,
                             costless.size() == 1 ? "is a variable, but is" : "are variables, but are"),
                      "if that is a typo or a missing `param`, mend it; if not, declare the variables with `var`",
                      Severity::warning));
  }

  [[nodiscard]] Place first_use(const std::string& name) const {
    Place place;
    for (const Statement& statement : statements_) {
      lang::walk(*statement.node, [&](const Node& node) {
        if (place.source == nullptr && node.kind == Kind::name && node.text == name) place = statement.at(node);
      });
    }
    return place;
  }

  std::span<const Statement> statements_;
  Environment& environment_;
  Model model_;
  std::vector<Part> written_cost_;  ///< with the terms of weight 0
  Failures failures_;
  std::unordered_map<std::string_view, Place> labels_;
};

}  // namespace

Model build_model(std::span<const Statement> statements, Environment& environment) {
  return ModelBuilder(statements, environment).build();
}

}  // namespace sep::runtime
