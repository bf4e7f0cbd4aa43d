#include "model/lets.hpp"

#include <unordered_set>

#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/recursion.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// A linear expression at `x`. What cancels to within a row's tolerance is 0, as the solvers may have held it there.
Column linear_values(const Separable& expression, std::span<const double> x) {
  const LinearCells linear = linear_cells(expression);
  return tabulate(expression.cells, [&](std::size_t cell) {
    solvers::Sum sum;
    sum += expression.constant[cell];
    double size = std::abs(expression.constant[cell]);
    for (std::size_t k = linear.start[cell]; k < linear.start[cell + 1]; ++k) {
      sum += linear.coefficient[k] * x[linear.variable[k]];
      size += std::abs(linear.coefficient[k] * x[linear.variable[k]]);
    }
    return std::abs(sum.value()) <= solvers::data_noise * finite_or(size, 0) ? 0 : sum.value();
  });
}

}  // namespace

void Lets::declare(const Statement& statement) { by_name_[statement.name()] = &lets_.emplace_back(Let{&statement}); }

Lets::Slot& Lets::slot_of(Let& let) const { return environment_.is_after_solve() ? let.at_answer : let.in_model; }

/// Those that are named below `root`, or in the functions that it calls.
std::vector<Lets::Let*> Lets::used_by(const Node& root) {
  std::vector<Let*> used;
  std::vector<const Node*> texts{&root};
  for (std::size_t k = 0; k < texts.size(); ++k) {
    lang::walk(*texts[k], [&](const Node& node) {
      if (node.kind == Kind::name && by_name_.contains(node.text)) used.push_back(by_name_[node.text]);
      const Statement* def = node.kind == Kind::call ? environment_.find_def(node.text) : nullptr;
      if (def != nullptr && std::ranges::count(texts, &def->node->children.back()) == 0)
        texts.push_back(&def->node->children.back());
    });
  }
  return used;
}

/// Those that are still to be worked out, among `from` and what they lead to, in the order of the model.
std::vector<Lets::Let*> Lets::reachable(std::vector<Let*> from) {
  std::unordered_set<Let*> seen;
  while (!from.empty()) {
    Let* let = from.back();
    from.pop_back();
    if (slot_of(*let).state != State::waiting || !seen.insert(let).second) continue;
    for (Let* used : used_by(let->statement->node->children[1])) from.push_back(used);
  }
  from.assign(seen.begin(), seen.end());
  std::ranges::sort(from, {}, &Let::statement);
  return from;
}

/// The lets that this one leads to and that lead back to it; none if it is not recursive.
std::vector<Lets::Let*> Lets::circle_of(Let& let) {
  const auto onwards = [&](const Let* own) { return reachable(used_by(own->statement->node->children[1])); };
  std::vector<Let*> circle = onwards(&let);
  if (std::ranges::count(circle, &let) == 0) return {};
  std::erase_if(circle, [&](const Let* other) { return std::ranges::count(onwards(other), &let) == 0; });
  return circle;
}

void Lets::resolve(Let& let) {
  const Statement& statement = *let.statement;
  std::vector<Let*> circle = circle_of(let);
  const bool is_recursive = !circle.empty();
  if (!is_recursive) circle = {&let};
  const auto set_state = [&](State state) {
    for (Let* own : circle) slot_of(*own).state = state;
  };
  const Environment::Reading as_definition(environment_, no_index);
  set_state(State::working);
  try {
    if (is_recursive) {
      std::vector<Value> values = Recursion(*this, circle).run();
      for (std::size_t k = 0; k < circle.size(); ++k) slot_of(*circle[k]).value = std::move(values[k]);
    } else {
      const Item item(statement.node->children[0], environment_.frame_for(statement));
      const Node& expression = statement.node->children[1];
      const Value value = evaluate(expression, item.frame);
      slot_of(let).value = item.domain ? item.fit(value, statement.at(expression)) : value;
    }
  } catch (const Failure& failure) {
    set_state(failure.status == Status::error && !environment_.is_after_solve() ? State::failed : State::waiting);
    throw;
  } catch (...) {
    set_state(State::waiting);
    throw;
  }
  set_state(State::ready);
}

Value Lets::value_of(const Statement& statement, const Place& user) {
  Let& let = *by_name_.at(statement.name());
  Slot& slot = slot_of(let);
  if (let.has_placeholders) return slot.value.domain ? slot.value : known_members(slot.value, user);
  if (slot.state == State::failed) throw AlreadyReported();
  if (slot.state == State::working)
    fail(user, format("`{}` is defined in terms of itself", statement.name()),
         "its indices, and the parameters that it uses, cannot depend on it");
  const auto* expression = std::get_if<Separable>(&let.in_model.value.data);
  // In a split model, an expression may have only this rank's terms of a total.
  if (slot.state == State::waiting && let.in_model.state == State::ready &&
      (expression == nullptr || (environment_.split() == nullptr && expression->is_linear() && !x_.empty())))
    slot = {State::ready,
            expression == nullptr ? let.in_model.value : let.in_model.value.with(linear_values(*expression, x_))};
  if (slot.state == State::waiting) resolve(let);
  return slot.value;
}

Value Lets::known_members(Value value, const Place& place) {
  return stepping_ != nullptr ? stepping_->known_members(value, place) : std::move(value);
}

void Lets::resolve_if_separable(Let& let) {
  try {
    if (let.in_model.state == State::waiting) resolve(let);
  } catch (const Failure& failure) {
    if (failure.status != Status::unsupported) throw;
  }
}

void Lets::define_used(std::span<const Statement* const> users) {
  std::vector<Let*> named;
  for (const Statement* user : lets_.empty() ? std::span<const Statement* const>() : users) {
    for (Let* let : used_by(*user->node)) named.push_back(let);
  }
  for (Let* let : reachable(std::move(named))) resolve_if_separable(*let);
}

void Lets::check_unused() {
  std::vector<Let*> unused;
  for (Let& let : lets_) {
    if (let.in_model.state == State::waiting) unused.push_back(&let);
  }
  const Variables::Mark mark = environment_.variables().mark();
  for (Let* let : unused) resolve_if_separable(*let);
  for (Let* let : unused) let->in_model = {};
  environment_.variables().roll_back(mark);
}

void Lets::set_answer(std::span<const double> x, std::span<const Expression> known) {
  x_ = x;
  for (Let& let : lets_) let.at_answer = {};
  for (const auto& [named, values] : known) {
    if (by_name_.contains(named.name)) by_name_[named.name]->at_answer = {State::ready, {values, named.domain}};
  }
}

std::optional<Expression> Lets::at_answer(const Statement& statement) {
  const Place place = statement.at(statement.node->children[0]);
  const bool is_own = environment_.is_own(statement.name());
  const Value value = value_of(statement, place);
  if (value.keys() != nullptr && value.keys()->field->numbers().gather(value.keys()->cells).any(is_nan))
    return std::nullopt;
  return Expression{{std::string(statement.name()), value.domain, nullptr, place, is_own}, numbers_of(value, place)};
}

}  // namespace sep::runtime
