#include "result/outcome.hpp"

namespace sep::runtime {
namespace {

template <class NameOf>
FieldPtr names_field(std::size_t count, NameOf name_of) {
  Texts names;
  for (std::size_t i = 0; i < count; ++i) names.push_back(name_of(i));
  return text_field(std::move(names));
}

At position_between(double lower, double x, double upper) {
  return x == lower && x == upper ? At::fixed : x == lower ? At::lower : x == upper ? At::upper : At::between;
}

}  // namespace

std::pair<double, double> Outcome::bounds_of(std::size_t j) const {
  std::pair bounds{recognized->bounds.lower[j], recognized->bounds.upper[j]};
  if (!model->variables->has_decisions()) return bounds;
  const std::span<const solvers::Break> gaps = model->variables->gaps_of(j);
  if (gaps.empty() || answer.x[j] == 0 || model->variables->is_listed(j)) return bounds;
  return answer.x[j] > 0 ? std::pair(std::max(bounds.first, gaps[0].above), bounds.second)
                         : std::pair(bounds.first, std::min(bounds.second, gaps[0].below));
}

bool Outcome::is_held_by_break(std::size_t j) const {
  const double x = answer.x[j];
  const bool is_off = x == 0 && !model->variables->gaps_of(j).empty();
  return is_off || std::ranges::any_of(instance().breaks_of(j), [&](const solvers::Break& gap) {
           return gap.is_jump() && (x == gap.below || x == gap.above);
         });
}

At Outcome::position(std::size_t j) const {
  const auto [lower, upper] = bounds_of(j);
  return position_between(lower, answer.x[j], upper);
}

const Margins& Outcome::margins() const {
  return margins_.get([&] { return solvers::margins_at(instance(), answer); });
}

const HiddenSlopes& Outcome::hidden_slopes() const {
  return hidden_slopes_.get([&] { return HiddenSlopes(*model, instance(), answer, margins()); });
}

double Outcome::row_as_written(Index row, double value) const {
  if (!restored || !restored->peeled->rows.contains(row)) return value;
  const Goal& goal = restored->peeled->rows.at(row);
  return goal.denominators.empty() ? static_cast<double>(goal.as_written(value + lowered->row_constants[row]).value)
                                   : not_a_number;
}

double Outcome::bound_price(std::size_t j, At at) const {
  if (at == At::between) return 0;
  if (model->variables->has_decisions() || !instance().breaks.empty()) {
    if (model->variables->is_discrete(j) || is_held_by_break(j)) return not_a_number;
  }
  return finite_or((at == At::upper ? margins().below[j] : margins().above[j]) - margins().aty[j], not_a_number);
}

Variable Outcome::variable(std::size_t j) const {
  Variable shown = measure(j);
  shown.name = model->variables->name(j);
  return shown;
}

Variable Outcome::measure(std::size_t j) const {
  const auto [lower, upper] = bounds_of(j);
  const At at = position_between(lower, answer.x[j], upper);
  const Margins& margin = margins();
  // On a kink, the marginal cost that counts is the one in its range that meets the price.
  const double aty = finite_or(margin.aty[j], margin.above[j]);
  const bool has_no_slope = !instance().breaks.empty() && !instance().breaks_of(j).empty() &&
                            (model->variables->is_discrete(j) || is_held_by_break(j));
  const double slope = has_no_slope        ? not_a_number
                       : at == At::upper   ? margin.below[j]
                       : at == At::between ? clip(aty, margin.below[j], margin.above[j])
                                           : margin.above[j];
  return {{},
          answer.x[j] + 0.0,
          lower,
          upper,
          at,
          as_gain(slope + hidden_slopes().through(j)),
          as_gain(bound_price(j, at))};
}

const std::vector<Listed>& Outcome::listed() const {
  return listed_.get([&] {
    std::vector<Listed> list;
    if (!has_point()) return list;
    for (const auto& relation : model->relations) {
      if (!relation->is_stated()) break;
      if (!lists(*relation)) continue;
      for (std::size_t member = 0, size = relation->named || relation->rows > 0 ? relation->size() : 0; member < size;
           ++member) {
        const auto is_row = [&](const Link& link) { return link.row[member] != no_index; };
        if (relation->named || std::ranges::any_of(relation->links, is_row)) list.push_back({relation.get(), member});
      }
    }
    return list;
  });
}

double Outcome::pressing_price(const Link& link, std::size_t member) const {
  const Index j = link.variable[member];
  const double price = bound_price(j, position(j)) / link.coefficient[member];
  const double side = price > 0 ? link.lower[member] : link.upper[member];
  return std::isnan(price) || price == 0 || link.bound_at(side, member) == answer.x[j] ? price : 0;
}

const BoundHolders& Outcome::bound_holders() const {
  return bound_holders_.get([&] {
    return BoundHolders(
        *model, [&](const Link& link, std::size_t member) { return std::abs(pressing_price(link, member)) > 0; });
  });
}

Constraint Outcome::measure(const Relation& relation, std::size_t member) const {
  Constraint shown;
  const Link* priced = nullptr;
  for (const Link& link : relation.links) {
    const Index row = link.row[member];
    double value = 0;
    double price = 0;
    if (row != no_index) {
      const bool is_rewritten = restored && restored->peeled->rows.contains(row);
      value = link.sign * (is_rewritten                  ? restored->row_values[row]
                           : shared_values.contains(row) ? shared_values.at(row)
                                                         : solvers::value_of(instance().rows[row], answer.x));
      price = link.sign * solvers::times(answer.prices[row], side_rate(row));
    } else {
      const Index j = link.variable[member];
      value = link.coefficient[member] * answer.x[j];
      price = pressing_price(link, member);
      if (price != 0 && !std::isnan(price) && !bound_holders().is_first(link, member)) price = 0;
    }
    // A chain has one price: for a constant side that binds, or else for the last side that does.
    if (priced != nullptr && (price == 0 || (shown.price != 0 && link.priced_side < priced->priced_side))) continue;
    const double shared = priced != nullptr && link.priced_side == priced->priced_side ? shown.price : 0;
    shown = {{}, value + link.offset[member], link.lower[member], link.upper[member], shared + as_gain(price)};
    priced = &link;
  }
  for (const Link& link : relation.links) {
    if (!link.is_half || !priced->is_half || link.priced_side != priced->priced_side) continue;
    std::tie(shown.lower, shown.upper) =
        std::pair(std::max(shown.lower, link.lower[member]), std::min(shown.upper, link.upper[member]));
  }
  return shown;
}

Constraint Outcome::constraint(std::size_t index) const {
  const auto [relation, member] = listed().at(index);
  Constraint shown = measure(*relation, member);
  shown.name = relation->member_name(member);
  return shown;
}

std::size_t Outcome::expression_count() const {
  std::size_t count = 0;
  for (const Expression& own : expressions) count += own.named.size();
  return count;
}

std::pair<std::string, double> Outcome::expression(std::size_t index) const {
  const Expression* own = expressions.data();
  for (; index >= own->named.size(); ++own) index -= own->named.size();
  return {own->named.member_name(index), own->values[index] + 0.0};
}

Index Outcome::find_expression(std::string_view name) const {
  return expression_names_
      .get([&] { return names_field(expression_count(), [&](std::size_t k) { return expression(k).first; }); })
      ->find(name);
}

std::span<const double> Outcome::expression_values(std::string_view name) const {
  const std::vector<Doubles>& all = expression_values_.get([&] {
    std::vector<Doubles> values;
    values.reserve(expressions.size());
    for (const Expression& own : expressions) values.push_back(own.values.expand(own.named.size()));
    return values;
  });
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (expressions[k].named.name == name) return all[k];
  }
  return {};
}

Index Outcome::find_variable(std::string_view name) const {
  return variable_names_
      .get([&] { return names_field(variable_count(), [&](std::size_t j) { return model->variables->name(j); }); })
      ->find(name);
}

Index Outcome::find_constraint(std::string_view name) const {
  const auto name_of = [&](std::size_t i) { return listed()[i].relation->member_name(listed()[i].member); };
  return constraint_names_.get([&] { return names_field(listed().size(), name_of); })->find(name);
}

}  // namespace sep::runtime
