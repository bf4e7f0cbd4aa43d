#include "model/split/locality.hpp"

#include <ranges>

#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/join.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"
#include "tables/parts.hpp"

namespace sep::runtime {
namespace {

const Node* option_of(const Statement& table, std::string_view word) {
  const std::vector<Node>& parts = table.node->children;
  const auto found =
      std::ranges::find_if(parts, [&](const Node& part) { return part.kind == Kind::option && part.text == word; });
  return found != parts.end() ? &*found : nullptr;
}

void list_conjuncts(const Node& condition, std::vector<const Node*>& tests) {
  const Node& node = ungrouped(condition);
  if (node.kind != Kind::conjunction) return tests.push_back(&node);
  for (const Node& part : node.children) list_conjuncts(part, tests);
}

}  // namespace

const Node* split_column_of(const Statement& table) {
  const Node* option = table.kind() == Kind::table ? option_of(table, "split") : nullptr;
  return option != nullptr ? option->children.data() : nullptr;
}

KeyRoles key_roles_of(const Statement& table) {
  const Node* key = option_of(table, "key");
  const Node* split = split_column_of(table);
  KeyRoles roles(key != nullptr ? key->children.size() : 1);
  for (std::size_t p = 0; p < roles.size() && split != nullptr; ++p)
    roles[p] = {true, key != nullptr && is_same_header(key->children[p].text, split->text), &table};
  return roles;
}

const Footprint* Locality::Scope::find(std::string_view name) const {
  for (const auto& [bound, footprint] : std::views::reverse(names)) {
    if (bound == name) return &footprint;
  }
  return nullptr;
}

bool Locality::Scope::varies_in(const Node& node) const {
  return mentions(node, [&](std::string_view name) { return find(name) != nullptr && find(name)->varies; });
}

Locality::Locality(std::span<const Statement> statements, const Environment& environment) : environment_(environment) {
  for (const Statement& statement : statements) {
    if (statement.kind() == Kind::constraint && !statement.name().empty())
      constraints_.emplace(statement.name(), &statement);
    for (const Node& item : statement.node->children) {
      if (item.kind == Kind::item && statement.is_definition() && statement.kind() != Kind::def)
        definitions_.emplace(item.text, Definition{&statement, &item});
    }
  }
}

void Locality::mark(std::map<const Node*, bool>& marks, const Node& node, bool spans, const Scope& scope) {
  if (marks.try_emplace(&node, spans).first->second != spans)
    fail_unsupported(scope.at(node),
                     "in one call this runs over all parts of the split table, and in another it does not",
                     "write a `def` for each use");
}

Footprint Locality::footprint_of(std::string_view name, const Place& user) {
  const auto found = definitions_.find(name);
  if (found == definitions_.end()) {
    const auto label = constraints_.find(name);
    return label != constraints_.end() && environment_.is_after_solve() ? Footprint{of_constraint(*label->second).axes}
                                                                        : Footprint{};
  }
  Definition& definition = found->second;
  std::optional<Footprint>& known = definition.footprint.at(environment_.is_after_solve() ? 1 : 0);
  if (known) return *known;
  if (const auto first = std::ranges::find(open_, &definition); first != open_.end()) {
    for (Definition* circled : std::span(first, open_.end())) circled->is_recursive = true;
    return {.has_common_variables =
                !environment_.is_after_solve() && environment_.leads_to_variables(*definition.statement->node)};
  }
  if (open_.size() > limits::evaluation_depth)
    fail(user, "this is nested too deeply", "define each name before it is used");
  const Nesting<Definition*> nesting(open_, &definition);
  const Footprint footprint = define(definition);
  if (definition.is_recursive && (footprint.is_own() || footprint.has_totals))
    fail_unsupported(definition.statement->at(*definition.item),
                     "a `let` that uses itself cannot run over a split table, or hold a total of one",
                     "declare it with `var`, and write its steps as a constraint");
  return *(known = footprint);
}

Footprint Locality::of_item(const Node& item, Scope& scope) {
  return item.children.empty() ? Footprint{} : expand(item.children[0], scope);
}

/// For a value that gives each member of an item its cell.
void Locality::fit(Footprint& item, const Footprint& value, const Scope& scope, const Node& node) {
  Footprint cells = value;
  if (value.varies) cells.axes.clear();
  const KeyRoles axes = item.axes;
  item = elementwise(std::move(item), cells, scope.at(node));
  std::tie(item.axes, item.keys, item.rows, item.varies) = std::tuple(axes, value.keys, value.rows, false);
  if (value.is_own() && (!item.is_own() || value.varies))
    fail_ties_parts(scope.at(node), "this gives a name that all parts share the rows of one",
                    "declare it over the split table");
}

Footprint Locality::of_variable(const Definition& definition) {
  const Statement& statement = *definition.statement;
  Scope scope{&statement};
  Footprint footprint = of_item(*definition.item, scope);
  bool has_clause = false;
  for (const Node& part :
       std::span(definition.item, statement.node->children.data() + statement.node->children.size())) {
    if (part.kind == Kind::item && has_clause) break;
    has_clause = part.kind != Kind::item;
    if (part.kind == Kind::option)
      fail_ties_parts(statement.at(part), "this needs a search among whole numbers or choices",
                      "drop it, or solve the model with `sep`");
    if (part.kind == Kind::bound) fit(footprint, of(part.children[0], scope), scope, part);
  }
  const bool is_open = !environment_.is_after_solve();
  return {.axes = footprint.axes,
          .has_own_variables = is_open && footprint.is_own(),
          .has_common_variables = is_open && !footprint.is_own()};
}

Footprint Locality::define(const Definition& definition) {
  const Statement& statement = *definition.statement;
  const Node& last = statement.node->children.back();
  Scope scope{&statement};
  if (statement.kind() == Kind::var) return of_variable(definition);
  if (statement.kind() == Kind::set) return of_set(last, scope);
  if (statement.kind() == Kind::table)
    return {key_roles_of(statement), key_roles_of(statement),
            split_column_of(statement) != nullptr ? &statement : nullptr};
  Footprint item = of_item(*definition.item, scope);
  const bool is_given = &last == definition.item ||
                        (statement.kind() == Kind::param && environment_.is_overridden(definition.item->text));
  Footprint value = is_given ? Footprint{} : of(last, scope);
  if (definition.item->children.empty()) return value;
  fit(item, value, scope, last);
  require_own_cells(item, item.is_own(), scope.at(last));
  return item;
}

Footprint Locality::of_constraint(const Statement& statement) {
  const Node* item = statement.node->find(Kind::item);
  const Node* indexing =
      item != nullptr && !item->children.empty() ? item->children.data() : statement.node->find(Kind::indexing);
  const Node& comparison = *statement.node->find(Kind::comparison);
  Scope scope{&statement};
  const Footprint members = indexing != nullptr ? expand(*indexing, scope) : Footprint{};
  Footprint sides = of_all(comparison.children, scope, comparison);
  sides.varies = indexing != nullptr;
  require_own_cells(sides, scope.is_own, scope.at(comparison));
  sides.axes.insert(sides.axes.begin(), members.axes.begin(), members.axes.end());
  return sides;
}

Footprint Locality::check(const Statement& statement) {
  if (statement.kind() == Kind::constraint) return of_constraint(statement);
  Footprint footprint;
  for (const Node& part : statement.node->children) {
    const bool is_shown = statement.is_objective() || statement.kind() == Kind::print;
    if (part.kind == Kind::item && !is_shown && statement.kind() != Kind::def)
      footprint = footprint_of(part.text, statement.at(part));
    if (part.kind == Kind::item || !is_shown) continue;
    footprint = of(part, {&statement});
    if (footprint.is_own())
      fail(statement.at(part), "this has an element for each of many split rows, of which no rank has all",
           statement.is_objective()
               ? "add them up with `sum(...)`"
               : "print a sum or a maximum, or name it with `let` to find it in the result's parts");
  }
  return footprint;
}

/// A set of other keys than rows or owners is made the same on every rank.
Footprint Locality::of_set(const Node& source, const Scope& scope) {
  Footprint set = of(source, scope);
  const bool unites = set.is_own() && !set.tells_rank();
  if (unites && (!set.axes[0].is_own || set.axes[0].is_interleaved))
    fail_union(scope.at(source), "the order of this set depends on all the split rows");
  mark(unions_, ungrouped(source), unites, scope);
  if (set.has_totals) fail_ties_parts(scope.at(source), "this set depends on a total of variables", "use a fixed set");
  for (KeyRole& key : set.keys) key = set.is_own() && !unites ? KeyRole{true, key.is_owner, key.table} : KeyRole{};
  set.axes = set.keys;
  return set;
}

void Locality::bind(const Node& binding, const Footprint& set, Scope& scope) {
  scope.is_own = scope.is_own || set.is_own();
  if (binding.children.size() == 1) return scope.names.push_back({binding.text, {{}, set.keys, set.rows, true}});
  const std::vector<Node>& names = binding.children[1].children;
  for (std::size_t p = 0; p < names.size(); ++p) {
    KeyRole key = p < set.keys.size() ? set.keys[p] : KeyRole{};
    if (key.table != nullptr && key_roles_of(*key.table).size() > 1) key.table = nullptr;
    if (scope.find(names[p].text) == nullptr) scope.names.push_back({names[p].text, {{}, {key}, nullptr, true}});
  }
}

/// Whether the binding runs only over rows of the owner that an earlier index has.
bool Locality::is_joined(const Node& binding, const Node& indexing, const Scope& outer, const Scope& inner) {
  const auto is_new = [&](std::string_view name) {
    return std::ranges::any_of(std::span(inner.names).subspan(outer.names.size()),
                               [&](const auto& own) { return own.first == name; });
  };
  if (binding.children.size() > 1) {
    const KeyRoles places = of_set(binding.children[0], outer).keys;
    const std::vector<Node>& names = binding.children[1].children;
    for (std::size_t p = 0; p < std::min(places.size(), names.size()); ++p) {
      if (places[p].is_owner && !is_new(names[p].text) && outer.find(names[p].text)->is_one_owner()) return true;
    }
  }
  const auto joins = [&](const Node& own, const Node& other) {
    const Node& index = ungrouped(own.kind == Kind::field ? own.children[0] : own);
    const auto is_unbound = [&](const std::string& name) {
      return is_new(name) || (outer.find(name) == nullptr && !definitions_.contains(name));
    };
    return index.kind == Kind::name && is_new(index.text) && of(own, inner).is_one_owner() &&
           !mentions(other, is_unbound) && of(other, outer).is_one_owner();
  };
  std::vector<const Node*> tests;
  if (const Node* filter = indexing.find(Kind::filter)) list_conjuncts(filter->children[0], tests);
  return std::ranges::any_of(tests, [&](const Node* test) {
    if (test->kind != Kind::comparison || test->children.size() != 2 || test->children[1].op != Op::equal) return false;
    const auto [left, right] = std::pair(&ungrouped(test->children[0]), &ungrouped(test->children[1]));
    return joins(*left, *right) || joins(*right, *left);
  });
}

Footprint Locality::expand(const Node& indexing, Scope& scope) {
  Footprint all;
  for (const Node& binding : indexing.children) {
    if (binding.kind == Kind::filter) {
      const Footprint test = of(binding.children[0], scope);
      if (test.has_totals) fail_ties_parts(scope.at(binding), "this tests a total of variables", "test only data here");
      all.absorb(test);
      continue;
    }
    const Scope outer = scope;
    const Footprint set = of_set(binding.children[0], outer);
    bind(binding, set, scope);
    if (outer.is_own && set.is_own() && !is_joined(binding, indexing, outer, scope))
      fail_ties_parts(scope.at(binding), "for each split row, this runs over the rows of all parts",
                      "keep to one value of the `split` column, as in `if k.user = u`; or work the figure out first, "
                      "in a `param` over a set that all parts share");
    for (std::size_t p = 0; p < set.axes.size(); ++p) {
      // A place that selects is known by its outer index already.
      const bool is_tuple = binding.children.size() > 1 && p < binding.children[1].children.size();
      if (!is_tuple || outer.find(binding.children[1].children[p].text) == nullptr) all.axes.push_back(set.axes[p]);
    }
    all.absorb(set);
  }
  return all;
}

}  // namespace sep::runtime
