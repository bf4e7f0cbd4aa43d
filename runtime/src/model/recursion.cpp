#include "model/recursion.hpp"

#include "model/conditions.hpp"
#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/merging.hpp"

namespace sep::runtime {
namespace {

/// A step has asked for a member that is not worked out yet.
struct Pending {
  Index member;
};

/// Numbers, if no variable is left.
Value::Data settled(Separable expression) {
  if (expression.parts.empty()) return expression.constant;
  return expression;
}

}  // namespace

Lets::Recursion::Recursion(Lets& lets, std::vector<Let*> circle)
    : lets_(lets),
      variables_(lets.environment_.variables()),
      circle_(std::move(circle)),
      outer_(lets.stepping_),
      was_in_recursion_(variables_.is_in_recursion()) {
  for (const Let* let : circle_) {
    const Node& item = let->statement->node->children[0];
    items_.emplace_back(item, lets_.environment_.frame_for(*let->statement));
    names_.push_back(
        {std::make_shared<Named>(Named{item.text, items_.back().domain, nullptr, let->statement->at(item)}), size_});
    size_ =
        checked_count(static_cast<double>(size_ + names_.back().named->size()), names_.back().named->place, "members");
  }
  for (std::size_t k = 0; k < circle_.size(); ++k) {
    const Named& named = *names_[k].named;
    lets_.slot_of(*circle_[k]).value = {
        Separable::of(Indices::run(first_placeholder + names_[k].first, named.size()), {}, named.place), named.domain};
    circle_[k]->has_placeholders = true;
  }
  variables_.set_in_recursion(true);
  lets_.stepping_ = nullptr;
}

Lets::Recursion::~Recursion() {
  for (Let* let : circle_) let->has_placeholders = false;
  variables_.set_in_recursion(was_in_recursion_);
  lets_.stepping_ = outer_;
}

/// Every member at once, with placeholders for the ones that it uses. This fails unless it is linear in them.
Separable Lets::Recursion::on_columns() {
  std::vector<Placed> pieces;
  pieces.reserve(circle_.size());
  for (std::size_t k = 0; k < circle_.size(); ++k) {
    const Value value =
        items_[k].fit(evaluate(circle_[k]->statement->node->children[1], items_[k].frame), names_[k].named->place);
    pieces.push_back(
        {{separable_of(value, names_[k].named->place)}, Indices::run(names_[k].first, names_[k].named->size())});
  }
  return std::get<Separable>(merged(std::move(pieces), size_, names_[0].named->place));
}

Value Lets::Recursion::known_members(const Value& value, const Place& place) {
  const auto* expression = std::get_if<Separable>(&value.data);
  if (expression == nullptr || expression->parts.size() != 1 || !has_placeholders(*expression)) return value;
  const Part& part = expression->parts[0];
  if (!part.cell.is_all(expression->cells) || !part.weight.is(1) || !expression->constant.is(0)) return value;
  std::vector<Placed> pieces;
  for (std::size_t k = 0; k < part.size(); ++k) {
    const Index member = part.variable[k] - first_placeholder;
    if (!members_.at(member)) throw Pending{member};
    pieces.push_back({*members_[member], Indices::run(k, 1)});
  }
  return value.with(merged(std::move(pieces), part.size(), place));
}

Value Lets::Recursion::step(Index member) {
  const Members& own = members_with(names_, member);
  const auto let = static_cast<std::size_t>(&own - names_.data());
  Value value{scalar_in_each(circle_[let]->statement->node->children[1],
                             items_[let].frame.gather(Indices::run(member - own.first, 1)))
                  .data};
  const auto* expression = std::get_if<Separable>(&value.data);
  if (expression != nullptr && has_placeholders(*expression)) fail_circle(names_, {&member, 1});
  if (expression == nullptr || !expression->is_linear()) return value;
  const LinearCells linear = linear_cells(*expression);
  if (linear.count(0) == 0) return {expression->constant};
  if (linear.count(0) == 1) return {Separable{1, expression->constant, {linear.as_part(own.named->place)}}};
  const Index hidden = variables_.stand_in_for(own.named, member - own.first, linear.variable, linear.coefficient,
                                               expression->constant[0]);
  return {Separable::of(Indices::run(hidden, 1), {}, own.named->place)};
}

Value Lets::Recursion::member_by_member() {
  lets_.stepping_ = this;
  members_.resize(size_);
  std::vector<bool> is_open(size_);
  Vec<Index> path;
  for (Index root = 0; root < size_; ++root) {
    if (!members_[root]) path.push_back(root);
    while (!path.empty()) {
      is_open[path.back()] = true;
      try {
        members_[path.back()] = step(path.back());
        path.pop_back();
      } catch (const Pending& pending) {
        if (is_open[pending.member]) fail_circle(names_, {std::ranges::find(path, pending.member), path.end()});
        path.push_back(pending.member);
      }
    }
  }
  std::vector<Placed> pieces;
  pieces.reserve(size_);
  for (std::size_t member = 0; member < size_; ++member)
    pieces.push_back({std::move(*members_[member]), Indices::run(member, 1)});
  return {merged(std::move(pieces), size_, names_[0].named->place), list_domain(size_)};
}

std::vector<Value> Lets::Recursion::run() {
  std::optional<Separable> steps;
  try {
    steps = on_columns();
  } catch (const Failure&) {  // a true fault comes up again, at its member
  }
  const Value all =
      steps ? Value{settled(solve_recurrence(*steps, names_, 1, variables_)), list_domain(size_)} : member_by_member();
  std::vector<Value> values;
  values.reserve(names_.size());
  for (const auto& [named, first] : names_) {
    Value::Data own = gather_cells(all, Indices::run(first, named->size()), named->place).data;
    if (auto* expression = std::get_if<Separable>(&own)) own = settled(std::move(*expression));
    values.push_back({std::move(own), named->domain});
  }
  return values;
}

}  // namespace sep::runtime
