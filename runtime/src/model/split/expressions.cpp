#include "model/branches.hpp"
#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/join.hpp"
#include "model/split/locality.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"
#include "tables/parts.hpp"

namespace sep::runtime {
namespace {

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

void require_no_total(const Footprint& footprint, const Place& place) {
  if (footprint.has_totals)
    fail_ties_parts(
        place, "this is a function of a total over all parts",
        "declare a variable for the total, tie it with a constraint such as `t = sum(...)`, and use that here");
}

Footprint numbers_from(Footprint footprint) { return elementwise(std::move(footprint), {}, {}); }

}  // namespace

Footprint Locality::of(const Node& node, const Scope& scope) {
  Footprint footprint = unchecked(node, scope);
  require_own_cells(footprint, scope.is_own, scope.at(node));
  return footprint;
}

Footprint Locality::of_all(std::span<const Node> nodes, const Scope& scope, const Node& whole) {
  Footprint all;
  for (const Node& node : nodes) all = elementwise(std::move(all), of(node, scope), scope.at(whole));
  return all;
}

Footprint Locality::of_field(const Node& node, const Scope& scope) {
  const Footprint rows = of(node.children[0], scope);
  Footprint column = numbers_from(rows);
  if (rows.rows != nullptr && is_same_header(node.text, split_column_of(*rows.rows)->text)) {
    column.keys = {{true, true}};
  } else if (node.text == "key") {
    column.keys = rows.keys;
  }
  return column;
}

Footprint Locality::of_index(const Node& node, const Scope& scope) {
  std::vector<SubscriptFootprint> subscripts;
  for (const Node& index : std::span(node.children).subspan(1)) {
    const Kind kind = ungrouped(index).kind;
    const Footprint footprint = kind == Kind::slice ? Footprint{} : of(index, scope);
    require_no_total(footprint, scope.at(node));
    const bool is_set =
        (kind == Kind::name || kind == Kind::range || kind == Kind::call) && footprint.keys == footprint.axes;
    subscripts.push_back({footprint, kind == Kind::slice, is_set});
  }
  return picked_from(of(node.children[0], scope), subscripts, scope.at(node));
}

Footprint Locality::of_product(const Node& node, const Scope& scope) {
  Footprint product;
  for (const Node& factor : node.children) {
    const Footprint next = of(factor, scope);
    if (factor.op == Op::matrix_times && (product.is_own() || next.is_own()))
      fail_unsupported(scope.at(node), "`@` cannot run over a split table", "write it with `sum(...)`");
    if (product.has_variables() || factor.op == Op::over) require_no_total(next, scope.at(node));
    if (next.has_variables()) require_no_total(product, scope.at(node));
    product = elementwise(std::move(product), next, scope.at(node));
  }
  return product;
}

Footprint Locality::of_comparison(const Node& node, const Scope& scope) {
  Footprint all;
  Footprint left;
  for (const Node& side : node.children) {
    const bool is_set = side.op == Op::in;
    Footprint right = is_set ? of_set(side, scope) : of(side, scope);
    if (is_set) picked_from(right, std::array{SubscriptFootprint{left}}, scope.at(node));
    if (is_set) right.axes.clear();
    const auto is_number = [](const Node& own) {
      return own.kind == Kind::number || own.kind == Kind::sum || own.kind == Kind::product;
    };
    const bool is_order =
        side.op == Op::less || side.op == Op::at_most || side.op == Op::greater || side.op == Op::at_least;
    if (is_order && ((left.has_own_keys() && !is_number(side)) || (right.has_own_keys() && !is_number(*(&side - 1)))))
      fail_ties_parts(scope.at(node), "this may go by the order of the split rows",
                      "compare numbers: write `+ 0` after one side");
    all = elementwise(std::move(all), right, scope.at(node));
    left = std::move(right);
  }
  require_no_total(all, scope.at(node));
  return all;
}

/// For `if` and `default`, whose last two parts are taken in turn.
Footprint Locality::of_choice(const Node& node, const Scope& scope) {
  const Footprint first = of(*(&node.children.back() - 1), scope);
  const Footprint second = of(node.children.back(), scope);
  const Footprint test = node.kind == Kind::conditional ? of(node.children[0], scope) : first;
  if (first.is_own() != second.is_own() && !test.is_own())
    fail_ties_parts(scope.at(node), "only one branch of this runs over the split rows",
                    "index both, as in `for k in e`");
  Footprint chosen = elementwise(elementwise(first, second, scope.at(node)), test, scope.at(node));
  if (node.kind == Kind::conditional && test.has_variables()) require_no_total(chosen, scope.at(node));
  return chosen;
}

Footprint Locality::of_generator(const Node& node, const Scope& scope) {
  const bool varies = scope.varies_in(node);
  Scope inner = scope;
  if (!varies) {
    inner.is_own = false;
    std::erase_if(inner.names, [](const auto& bound) { return bound.second.varies; });
  }
  const bool was_own = inner.is_own;
  const Footprint members = expand(node.children[1], inner);
  Footprint items = of(node.children[0], inner);
  if (members.has_variables()) require_no_total(items, scope.at(node));
  items.absorb(members);
  items.varies = true;
  require_own_cells(items, inner.is_own, scope.at(node));
  items.varies = varies;
  const bool spans = inner.is_own && !was_own;
  items.axes.insert(items.axes.begin(), {.is_own = spans,
                                         .is_ragged = was_own,
                                         .is_position = spans,
                                         .is_interleaved = spans && !members.axes.front().is_own});
  return items;
}

Footprint Locality::of_reduction(const Node& node, const std::string& name, const Scope& scope) {
  const bool is_pair = name == "dot";
  Footprint items = is_pair ? numbers_from({}) : of(node.children[0], scope);
  if (is_pair) {
    const std::array sides{of(node.children[0], scope), of(node.children.back(), scope)};
    if (sides[0].has_variables() && sides[1].has_variables())
      require_no_total(elementwise(sides[0], sides[1], scope.at(node)), scope.at(node));
    items = elementwise(sides[0], sides[1], scope.at(node));
    require_own_cells(items, scope.is_own, scope.at(node));
  }
  const bool is_linear = is_among(name, {"sum", "count", "mean", "dot"});
  if (!is_linear) require_no_total(items, scope.at(node));
  // A generator's own axis is the one that goes, and its items stay vectors.
  const bool keeps_items = node.children[0].kind == Kind::generator;
  const bool spans = keeps_items ? items.axes[0].is_own : items.is_own();
  items.axes.erase(items.axes.begin(), keeps_items ? items.axes.begin() + 1 : items.axes.end());
  if (name == "count" && !keeps_items && node.children[0].kind != Kind::comprehension &&
      !is_condition(node.children[0]))
    items.has_own_variables = items.has_common_variables = items.has_totals = false;
  mark(spanning_, node, spans, scope);
  if (!spans) return numbers_from(items);
  if (is_among(name, {"prod", "norm"}) || (!is_linear && items.has_variables()))
    fail_ties_parts(scope.at(node), format("this takes `{}` over the rows of all parts", node.text),
                    "over those, variables can only be summed");
  if (std::ranges::any_of(items.axes, &KeyRole::is_ragged))
    fail_ties_parts(scope.at(node), "this adds up slices that each part may order otherwise",
                    "name an index for each place, and sum for each of its members");
  if (!items.has_variables() && scope.is_own &&
      !mentions(node, [&](std::string_view index) { return scope.find(index) != nullptr; }))
    fixed_totals_.insert(&node);
  items.has_totals = items.has_common_variables = std::exchange(items.has_own_variables, false);
  return numbers_from(items);
}

Footprint Locality::of_def(const Node& node, const Statement& def, const Scope& scope) {
  const std::span<const Node> parts = def.node->children;
  // The evaluation refuses these.
  if (std::ranges::count(open_defs_, &def) > 0 || parts.size() != node.children.size() + 2) return {};
  def_calls_ = open_defs_.empty() ? 1 : def_calls_ + 1;
  if (def_calls_ > limits::def_calls) return {};
  Scope inner{&def, {}, scope.is_own};
  for (std::size_t i = 0; i < node.children.size(); ++i)
    inner.names.emplace_back(parts[i + 1].text, of(node.children[i], scope));
  const Nesting<const Statement*> nesting(open_defs_, &def);
  return of(parts.back(), inner);
}

Footprint Locality::of_call(const Node& node, const Scope& scope) {
  if (const Statement* def = environment_.find_def(node.text)) return of_def(node, *def, scope);
  const std::string name = folded(node.text);
  if (node.children.empty()) return {};
  if (is_among(name, {"sum", "count", "mean", "dot", "prod", "norm"}) ||
      (is_among(name, {"min", "max"}) && node.children.size() == 1))
    return of_reduction(node, name, scope);
  if (name == "columns") return {KeyRoles(1)};
  if (name == "default" && node.children.size() == 2) return of_choice(node, scope);
  if (name == "price") return of_price(node.children[0], scope);
  const Footprint first = of(node.children[0], scope);
  Footprint all = numbers_from(first);
  for (const Node& argument : std::span(node.children).subspan(1)) {
    Footprint next = of(argument, scope);
    // The points of `piecewise` run along an axis of their own.
    if (name == "piecewise" && !next.is_own()) next.axes.clear();
    all = elementwise(std::move(all), next, scope.at(node));
  }
  require_no_total(all, scope.at(node));
  const bool steps = is_among(name, {"prev", "next", "position"});
  const bool picks = is_among(name, {"first", "last"});
  if ((steps && first.has_own_keys()) || ((picks || name == "cumsum") && first.is_own()) ||
      (name == "piecewise" && all.is_own() && !first.is_own()))
    fail_ties_parts(scope.at(node), "this goes by the order of the split rows",
                    "put what it needs into a column of the table");
  if (picks) all.axes.clear();
  return all;
}

Footprint Locality::of_price(const Node& argument, const Scope& scope) {
  const Node& name = argument.kind == Kind::index ? argument.children[0] : argument;
  const auto label = constraints_.find(name.text);
  Scope inner = scope;
  inner.names.emplace_back(name.text, label != constraints_.end() && environment_.is_after_solve()
                                          ? Footprint{of_constraint(*label->second).axes}
                                          : Footprint{});
  return of(argument, inner);
}

Footprint Locality::unchecked(const Node& node, const Scope& scope) {
  switch (node.kind) {
    case Kind::name:
      return scope.find(node.text) != nullptr ? *scope.find(node.text) : footprint_of(node.text, scope.at(node));
    case Kind::group: return of(node.children[0], scope);
    case Kind::field: return of_field(node, scope);
    case Kind::index: return of_index(node, scope);
    case Kind::product: return of_product(node, scope);
    case Kind::comparison: return of_comparison(node, scope);
    case Kind::conditional: return of_choice(node, scope);
    case Kind::call: return of_call(node, scope);
    case Kind::generator:
    case Kind::comprehension: return of_generator(node, scope);
    default: break;
  }
  Footprint all;
  KeyRoles keys;
  for (const Node& part : node.children) {
    const Footprint footprint = of(part, scope);
    all = elementwise(std::move(all), footprint, scope.at(node));
    keys.insert(keys.end(), footprint.keys.begin(), footprint.keys.end());
  }
  if (node.kind == Kind::power || node.kind == Kind::range) require_no_total(all, scope.at(node));
  if (node.kind == Kind::list || node.kind == Kind::range) all.axes.insert(all.axes.begin(), KeyRole{});
  if (node.kind == Kind::tuple) all.keys = std::move(keys);
  return all;
}

}  // namespace sep::runtime
