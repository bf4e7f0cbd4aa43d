#include "model/indexing.hpp"

#include <array>

#include "model/conditions.hpp"
#include "model/evaluate.hpp"
#include "model/join.hpp"
#include "model/merging.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

void collect_conjuncts(const Node& condition, std::vector<const Node*>& conjuncts) {
  const Node& node = ungrouped(condition);
  if (node.kind != Kind::conjunction) return conjuncts.push_back(&node);
  for (const Node& part : node.children) collect_conjuncts(part, conjuncts);
}

/// A range whose ends change with the outer indices.
std::pair<Set, Pairs> ragged_range(const Node& range, const Frame& frame) {
  const std::array ends = range_ends(range, frame);
  const Column& first = std::get<Column>(ends[0].data);
  const Column& last = std::get<Column>(ends[1].data);
  double least = first[0];
  double most = least - 1;
  for (std::size_t i = 0; i < frame.size; ++i)
    std::tie(least, most) = std::pair(std::min(least, first[i]), std::max(most, last[i]));
  const Set set{range_field(least, checked_count(most - least + 1, frame.at(range), "members")), nullptr};
  return {set, ragged_pairs(
                   frame.size,
                   [&](std::size_t i) { return static_cast<std::size_t>(std::max(0.0, last[i] - first[i] + 1)); },
                   [&](std::size_t i, std::size_t k) { return static_cast<Index>(first[i] - least) + to_index(k); },
                   frame.at(range))};
}

Set source_set(const Node& source, const Frame& frame, Purpose purpose) {
  const Value value = evaluate(source, frame);
  Set set = set_from(value, source, frame);
  // Summing over 2, 2, 3 could mean each number or each distinct number, and the wrong guess would go unnoticed.
  if (purpose == Purpose::reduction && set.size() < value.width() && set.keys->is_numeric()) {
    fail(frame.at(source), "these numbers have repeats, so it is unclear whether each repeat counts",
         "for every one, run over the table or over 1..n and index; for the distinct ones, name them first with `set`");
  }
  return set;
}

Pairs pair_up(const Binder& binder, const Frame& frame, std::vector<const Node*>& tests) {
  constexpr double small_product = 1e7;
  std::vector<const Node*> remaining = tests;
  try {
    Pairs pairs = binder.join(remaining);
    tests = std::move(remaining);
    return pairs;
  } catch (const Failure&) {
    // The join takes tests out of order, and one of them may have needed an earlier one as its guard.
    if (tests.size() < 2 || static_cast<double>(frame.size) * static_cast<double>(binder.set().size()) > small_product)
      throw;
    remaining.clear();
    return binder.join(remaining);
  }
}

bool binds(const Node& binding, std::string_view name) {
  return binding.text == name ||
         (binding.children.size() > 1 && std::ranges::count(binding.children[1].children, name, &Node::text) > 0);
}

void keep_contexts(Expansion& expansion, const Indices& kept) {
  expansion.frame = expansion.frame.gather(kept);
  expansion.parent = expansion.parent.gather(kept);
  for (Indices& members : expansion.members) members = members.gather(kept);
}

void add_binding(Expansion& expansion, const Node& binding, Purpose purpose, std::vector<const Node*>& tests) {
  const Frame outer = expansion.frame;
  const Node& source = ungrouped(binding.children[0]);
  const bool is_ragged = source.kind == Kind::range && depends_on_context(source, outer);
  auto [set, pairs] = is_ragged ? ragged_range(source, outer) : std::pair(source_set(source, outer, purpose), Pairs());
  const Binder binder(binding, set, outer);
  if (!is_ragged) pairs = pair_up(binder, outer, tests);
  keep_contexts(expansion, pairs.outer);
  for (Binding& bound : binder.bindings(pairs.member)) {
    Keys& keys = std::get<Keys>(bound.value.data);
    // The set of a range that moves is the union of them all, in which positions would mislead.
    keys.in_set = !is_ragged;
    // A place that selects is known by its outer index already.
    if (binder.selects()) expansion.sets.push_back({keys.field, keys.table});
    if (binder.selects()) expansion.members.push_back(keys.cells);
    expansion.frame.bindings.push_back(std::move(bound));
  }
  if (binder.selects()) return;
  expansion.sets.push_back(set);
  expansion.members.push_back(pairs.member);
}

}  // namespace

Value evaluate_comprehension(const Node& node, const Frame& frame, bool keyed) {
  const Place place = frame.at(node);
  const bool varies = depends_on_context(node, frame);
  const Expansion inner = expand(node.children[1], varies ? frame : frame.invariant(), Purpose::reduction);
  Value items = evaluate(node.children[0], inner.frame);
  const DomainPtr own = items.domain;
  items = broadcast(std::move(items), own, true, inner.frame, place);
  const std::size_t contexts = varies ? frame.size : 1;
  const Column lengths = sum_by_owner(1, inner.parent, contexts);
  if (!lengths.uniform()) {
    throw Ragged(diagnostic_at(place, "this list has another length for each value of an outer index",
                               "use it within a function such as `sum`, `max` or `piecewise`"),
                 frame, list_of(contexts, [&](std::size_t i) { return static_cast<Index>(lengths[i]); }));
  }
  const DomainPtr outer = keyed && !varies ? inner.domain() : list_domain(static_cast<std::size_t>(lengths[0]));
  return {std::move(items.data), product_of(outer, own), varies, contexts};
}

bool depends_on_context(const Node& node, const Frame& frame) {
  return !frame.bindings.empty() && mentions(node, [&](const std::string& name) {
    const Value* bound = frame.find(name);
    return bound != nullptr && bound->varies;
  });
}

DomainPtr Expansion::domain() const {
  double product = 1;
  for (const Set& set : sets) product *= static_cast<double>(set.size());
  bool is_whole = product == static_cast<double>(frame.size);
  if (sets.empty()) return nullptr;
  // A selection from tuples may have every combination, but in the tuples' order.
  const Domain whole(is_whole ? sets : std::vector<Set>());
  for (std::size_t d = 0; is_whole && d < sets.size(); ++d) is_whole = whole.positions(d) == members[d];
  return is_whole ? std::make_shared<Domain>(sets) : std::make_shared<Domain>(sets, members);
}

Expansion expand(const Node& indexing, const Frame& frame, Purpose purpose) {
  std::span<const Node> bindings = indexing.children;
  std::vector<const Node*> waiting;
  if (bindings.back().kind == Kind::filter) {
    collect_conjuncts(bindings.back().children[0], waiting);
    bindings = bindings.first(bindings.size() - 1);
  }
  Expansion expansion{frame, Indices::run(0, frame.size), {}, {}};
  for (; !bindings.empty(); bindings = bindings.subspan(1)) {
    // Each test runs as soon as the indices that it names are bound, which keeps the contexts few.
    const auto is_later = [&](const std::string& name) {
      return std::ranges::any_of(bindings.subspan(1), [&](const Node& later) { return binds(later, name); });
    };
    std::vector<const Node*> tests;
    std::erase_if(waiting,
                  [&](const Node* test) { return !mentions(*test, is_later) && (tests.push_back(test), true); });

    add_binding(expansion, bindings[0], purpose, tests);
    for (const Node* test : tests) keep_contexts(expansion, satisfying(*test, expansion.frame));
  }
  return expansion;
}

}  // namespace sep::runtime
