#include "model/evaluate.hpp"
#include "model/indexing.hpp"
#include "model/model.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// side - offset; an infinite offset makes a side that can never, or always, be met.
Column shifted_side(const Column& side, const Column& offset) {
  if (side.uniform() && std::isinf(side[0])) return side;
  return offset.is(0) ? side : map(decimal_sum, side, -offset);
}

/// The bound that a*x + offset <= side, or >= side, puts on x.
Column bound_from(const Column& side, const Column& offset, const Column& a) {
  const auto quotient = [](double above, double below) {
    const double bound = above / below;
    return std::abs(below) == 1 ? bound : solvers::nearest_decimal(bound, 2 * solvers::epsilon * std::abs(bound));
  };
  return a.is(1) ? shifted_side(side, offset) : map(quotient, shifted_side(side, offset), a);
}

/// The rounding that moving `offset` across leaves in a bound. Whole numbers have none.
double rounding_of(double offset, double a, double lower, double upper) {
  const auto is_exact = [](double value) { return std::isinf(value) || solvers::is_exactly_whole(value); };
  return is_exact(offset) && is_exact(lower) && is_exact(upper) && is_exact(a)
             ? 0
             : finite_or(solvers::rounding * std::abs(offset / a), 0);
}

void add_bounds(Model& model, const Link& link, const Indices& members, const Place& place) {
  if (members.empty()) return;
  const Column a = link.coefficient.gather(members);
  const Column offset = link.offset.gather(members);
  Column lower = bound_from(link.lower.gather(members), offset, a);
  Column upper = bound_from(link.upper.gather(members), offset, a);
  if (a.any([](double value) { return value < 0; })) {
    const auto pick = [](double sign, double kept, double other) { return sign > 0 ? kept : other; };
    std::tie(lower, upper) = std::pair(map(pick, a, lower, upper), map(pick, a, upper, lower));
  }
  model.bounds.push_back(
      {link.variable.gather(members), std::move(lower), std::move(upper), place,
       offset.is(0) ? 0 : map(rounding_of, offset, a, link.lower.gather(members), link.upper.gather(members))});
}

bool is_curved(const Separable& body, const Variables& variables) {
  return !body.is_linear() || variables.has_composites(body);
}

void add_row_parts(Model& model, const Separable& body, const Link& link, const std::vector<bool>& curved) {
  for (const Part& whole : body.parts) {
    Part part = whole.gather(where(whole.size(), [&](std::size_t k) { return curved[whole.cell[k]]; }));
    part.cell = link.row.gather(part.cell);
    part.weight = part.weight * link.sign;
    if (part.size() > 0) model.row_parts.push_back(std::move(part));
  }
}

/// A limit on a hidden variable stays a row, so that conflicts and explanations can name it.
void add_rows(Model& model, const Relation& relation, Link& link, const Separable& body) {
  const Place& place = relation.place;
  const std::size_t visible = model.variables->visible();
  const std::vector<bool> curved = curved_cells(body, *model.variables);
  const LinearCells linear = linear_cells(body);
  const Column lower = shifted_side(link.lower, link.offset);
  const Column upper = shifted_side(link.upper, link.offset);
  const auto is_bound = [&](std::size_t cell) {
    return !relation.has_totals && linear.count(cell) == 1 && !curved[cell] &&
           linear.variable[linear.start[cell]] < visible;
  };
  if (body.cells > model.rows.capacity())
    model.rows.reserve(model.rows.size() + body.cells + body.cells / 8 + model.variables->definition_count());
  link.row = list_of(body.cells, [&](std::size_t cell) {
    if (is_bound(cell)) return no_index;
    const std::size_t count = curved[cell] ? 0 : linear.count(cell);
    solvers::Row& row = model.rows.emplace_back(solvers::Row{linear.variable.slice(linear.start[cell], count),
                                                             linear.coefficient.slice(linear.start[cell], count),
                                                             lower[cell],
                                                             upper[cell],
                                                             {},
                                                             finite_or(std::abs(link.offset[cell]), 0),
                                                             relation.has_totals});
    if (link.sign < 0) std::tie(row.lower, row.upper) = std::pair(-row.upper, -row.lower);
    if (link.sign < 0) row.coefficients = -row.coefficients;
    return to_index(model.rows.size() - 1);
  });
  link.variable = list_of(
      body.cells, [&](std::size_t cell) { return is_bound(cell) ? linear.variable[linear.start[cell]] : no_index; });
  link.coefficient = tabulate(
      body.cells, [&](std::size_t cell) { return is_bound(cell) ? linear.coefficient[linear.start[cell]] : 1; });
  add_bounds(model, link, where(body.cells, is_bound), place);
  if (is_curved(body, *model.variables)) add_row_parts(model, body, link, curved);
}

bool is_plain_bound(const Separable& body, const Variables& variables) {
  return body.parts.size() == 1 && body.is_linear() && body.parts[0].cell.is_all(body.cells) &&
         !body.parts[0].weight.any(is_zero) && variables.are_visible(body.parts[0].variable);
}

/// The relation between two neighbouring sides. Its price is for the constant side, or else the right one.
void link_pair(Model& model, Relation& relation, Value left, Value right, Op op, const Place& place) {
  const bool turned = !left.has_variables() && right.has_variables();
  const bool has_constant_side = turned || !right.has_variables();
  if (turned) {
    std::swap(left, right);
    op = op == Op::at_most ? Op::at_least : op == Op::at_least ? Op::at_most : op;
  }
  Separable body = separable_of(std::move(left), place);
  Separable other = separable_of(std::move(right), place);
  const Column side = std::exchange(other.constant, 0);
  other.multiply(-1);
  body.add(std::move(other));
  const std::size_t before = relation.links.size();
  add_link(model, relation, std::move(body), op == Op::at_most ? -infinity : side,
           op == Op::at_least ? infinity : side);
  for (Link& link : std::span(relation.links).subspan(before))
    link.priced_side = {has_constant_side, before + (turned ? 0 : 1)};
}

}  // namespace

void add_link(Model& model, Relation& relation, Separable body, const Column& lower, const Column& upper) {
  const Place& place = relation.place;
  Link link{Indices::repeat(no_index, body.cells), {}, 1, body.constant, lower, upper};
  if (body.cells > 0 &&
      (shifted_side(lower, link.offset).any(is_nan) || shifted_side(upper, link.offset).any(is_nan))) {
    fail(place, "both sides of this constraint are infinite", "keep `inf` on one side only");
  }
  const auto is_finite = [](double side) { return std::isfinite(side); };
  const bool curved = is_curved(body, *model.variables);
  if (curved && lower.any(is_finite)) {
    if (upper.any(is_finite)) {
      add_link(model, relation, body, lower, infinity);
      relation.links.back().has_mirror = !model.variables->has_composites(body);
      add_link(model, relation, std::move(body), -infinity, upper);
      relation.links.back().is_half = relation.links[relation.links.size() - 2].is_half = true;
      return;
    }
    link.sign = -1;
  }
  const std::size_t bounds_before = model.bounds.size();
  if (!relation.has_totals && is_plain_bound(body, *model.variables)) {
    link.variable = body.parts[0].variable;
    link.coefficient = body.parts[0].weight;
    add_bounds(model, link, Indices::run(0, body.cells), place);
  } else {
    add_rows(model, relation, link, body);
  }
  relation.only_linear_rows = relation.only_linear_rows && !curved && model.bounds.size() == bounds_before;
  relation.rows = to_index(model.rows.size()) - relation.first_row;
  relation.links.push_back(std::move(link));
}

void add_constraint(Model& model, const Statement& statement, Environment& environment) {
  const Node& node = *statement.node;
  const Node& comparison = *node.find(Kind::comparison);
  const Node* item = node.find(Kind::item);
  const Place place = statement.at(comparison);
  const Node* indexing = item != nullptr && !item->children.empty() ? item->children.data() : node.find(Kind::indexing);
  if (indexing != nullptr && node.find(Kind::indexing) != nullptr && indexing != node.find(Kind::indexing)) {
    fail(statement.at(node.children.back()), "this constraint is indexed twice", "list all its indices in one place");
  }
  Expansion members{environment.frame_for(statement), {}, {}, {}};
  if (indexing != nullptr) members = expand(*indexing, members.frame, Purpose::declaration);

  std::vector<Value> sides;
  sides.reserve(comparison.children.size());
  for (const Node& side : comparison.children) sides.push_back(evaluate(side, members.frame));
  const DomainPtr own = sides[0].domain;
  if (indexing != nullptr) sides[0] = broadcast(std::move(sides[0]), own, true, members.frame, place);
  align(sides, members.frame, place);
  for (Value& side : sides) {
    if (side.has_variables()) environment.variables().set_aside_idle_terms(std::get<Separable>(side.data));
  }
  auto relation = std::make_shared<Relation>();
  static_cast<Named&>(*relation) = {item != nullptr ? item->text : shortened(place.text(), 400),
                                    product_of(indexing != nullptr ? members.domain() : nullptr, sides[0].domain),
                                    nullptr, place};
  relation->named = item != nullptr;
  if (SplitEvaluation* split = environment.split()) {
    const Footprint footprint = split->locality.check(statement);
    std::tie(relation->is_own, relation->has_totals) = std::pair(footprint.is_own(), footprint.has_totals);
  }
  relation->first_row = to_index(model.rows.size());

  const Op op = comparison.children[1].op;
  if (sides.size() == 3 && op != Op::equal && !sides[0].has_variables() && !sides[2].has_variables()) {
    add_link(model, *relation, separable_of(std::move(sides[1]), place),
             numbers_of(sides[op == Op::at_most ? 0 : 2], place), numbers_of(sides[op == Op::at_most ? 2 : 0], place));
  } else {
    for (std::size_t i = 1; i < sides.size(); ++i)
      link_pair(model, *relation, std::move(sides[i - 1]), sides[i], op, place);
  }
  model.relations.push_back(std::move(relation));
}

double Link::bound_at(double side, std::size_t member) const {
  return bound_from(side, offset[member], coefficient[member])[0];
}

std::size_t Model::stated_rows() const {
  const auto made = std::ranges::find_if(relations, [](const auto& relation) { return !relation->is_stated(); });
  return made != relations.end() ? (*made)->first_row : rows.size() - variables->definition_count();
}

RowOrigin origin_of(const Model& model, std::size_t row) {
  const auto after = std::ranges::upper_bound(model.relations, row, {}, &Relation::first_row);
  if (after == model.relations.begin()) return {};
  const Relation& relation = **(after - 1);
  for (const Link& link : relation.links) {
    if (link.row.is_run() && !link.row.empty() && row >= link.row[0] && row - link.row[0] < link.row.size())
      return {&relation, row - link.row[0], &link};
    for (std::size_t member = 0; member < link.row.size(); ++member) {
      if (link.row[member] == row) return {&relation, member, &link};
    }
  }
  return {};
}

}  // namespace sep::runtime
