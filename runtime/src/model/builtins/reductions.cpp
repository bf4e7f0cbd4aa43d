#include <array>

#include "model/branches.hpp"
#include "model/builtins/builtins.hpp"
#include "model/composition.hpp"
#include "model/environment.hpp"
#include "model/indexing.hpp"
#include "model/merging.hpp"
#include "model/recurrence.hpp"
#include "model/split/across.hpp"
#include "model/tabulation.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Cells to be reduced, and the cell of the result that each belongs to.
struct Groups {
  Value items;
  Indices owner;
  Value shape;
};

/// `item` gives the members' values, in the contexts of `indexing`.
Groups groups_over(const Node& generator, const Node& indexing, const Branch& item, const Frame& frame) {
  // A sum that uses no outer index is the same in every context, and is worked out once.
  const bool varies = depends_on_context(generator, frame);
  const Expansion inner = expand(indexing, varies ? frame : frame.invariant(), Purpose::reduction);
  Value items = item(inner.frame);
  const DomainPtr domain = items.domain;
  items = broadcast(std::move(items), domain, true, inner.frame, frame.at(generator));
  const std::size_t width = items.width();
  const auto owner_of = [&](std::size_t i) { return inner.parent[i / width] * width + i % width; };
  Indices owner = width == 1 ? inner.parent : list_of(items.cells(), owner_of);
  const Value shape{Column(), domain, varies, varies ? frame.size : 1};
  checked_count(static_cast<double>(shape.contexts) * static_cast<double>(width), frame.at(generator), "elements");
  return {std::move(items), std::move(owner), shape};
}

Groups groups_of_generator(const Node& generator, const Frame& frame) {
  return groups_over(
      generator, generator.children[1], [&](const Frame& inner) { return evaluate(generator.children[0], inner); },
      frame);
}

/// A list of any length in each context is one group there, even if its items are vectors.
Groups groups_of_comprehension(const Node& list, const Frame& frame) {
  Groups groups = groups_of_generator(list, frame);
  const std::size_t width = groups.shape.width();
  if (width != 1) groups.owner = list_of(groups.owner.size(), [&](std::size_t i) { return groups.owner[i] / width; });
  groups.shape.domain = nullptr;
  return groups;
}

Groups groups_of_vector(Value items) {
  const std::size_t width = items.width();
  Indices owner = items.contexts == 1 ? Indices::repeat(0, width)
                                      : list_of(items.cells(), [&](std::size_t i) { return i / width; });
  const Value shape{Column(), nullptr, items.varies, items.contexts};
  return {std::move(items), std::move(owner), shape};
}

Groups groups_of(const Call& call) {
  const Node& argument = call.node.children[0];
  if (argument.kind == Kind::generator) return groups_of_generator(argument, call.frame);
  return argument.kind == Kind::comprehension ? groups_of_comprehension(argument, call.frame)
                                              : groups_of_vector(call.argument(0));
}

Value sum_of(const Groups& groups, const Call& call) {
  return summed(groups.items, groups.owner, groups.shape, call.frame, call.place());
}

Branch number_branch(double number) {
  return [number](const Frame& /*frame*/) { return Value{Column(number)}; };
}

/// The generator of a call, if which members it has depends on variables.
const Node* open_generator(const Call& call) {
  const Node& argument = call.node.children[0];
  const bool generates = argument.kind == Kind::generator || argument.kind == Kind::comprehension;
  if (!generates) return nullptr;
  const auto is_open = [&](const Node& part) {
    return (part.kind == Kind::filter || part.children[0].kind == Kind::range) && may_hold_variables(part, call.frame);
  };
  return std::ranges::any_of(argument.children[1].children, is_open) ? &argument : nullptr;
}

/// Reduces over all that may be members, with `absent` for each where it is none.
Value reduce_open(const Call& call, const Node& generator, const Branch& item, double absent,
                  Value (*reduce)(const Groups&, const Call&)) {
  Frame frame = call.frame;
  const OpenIndexing open(generator.children[1], frame);
  std::vector<const Node*> conditions;
  conditions.reserve(open.conditions.size());
  for (const Node& condition : open.conditions) conditions.push_back(&condition);
  const Branch member = [&](const Frame& inner) {
    return choose(conditions, item, number_branch(absent), inner, call.place());
  };
  Value total = reduce(groups_over(generator, open.indexing, member, frame), call);
  if (!open.has_open_range || !total.has_variables()) return total;
  return total.with(as_tables(std::get<Separable>(total.data), frame, call.place()));
}

Branch body_of(const Node& generator) {
  return [&generator](const Frame& frame) { return evaluate(generator.children[0], frame); };
}

/// Each group's k-th item, or its last if it has fewer.
Value layer_of(const Groups& groups, const Buckets& members, std::size_t k, const Place& place) {
  const auto item = [&](std::size_t group) { return members[group][std::min(k, members[group].size() - 1)]; };
  return groups.shape.with(gather_cells(groups.items, list_of(groups.shape.cells(), item), place).data);
}

/// `step(so far, k)` for each layer, while that leaves functions of one variable. Otherwise each group is a composite.
template <class Step>
Value folded_layers(const Groups& groups, Composite::Type type, std::size_t layers, const Call& call, Step step) {
  Variables& variables = call.frame.environment->variables();
  const Variables::Mark mark = variables.mark();
  const std::size_t composites = variables.composite_count();
  Value value = groups.shape.with(Column(1));
  for (std::size_t k = 0; k < layers && variables.composite_count() == composites; ++k)
    value = step(std::move(value), k);
  if (variables.composite_count() == composites) return value;
  variables.roll_back(mark);
  const auto& items = std::get<Separable>(groups.items.data);
  if (has_placeholders(items)) fail_whole_let(call.place());
  return groups.shape.with(members_of({type, groups.shape.cells(), items, groups.owner, call.place()}, variables));
}

Value largest_of_groups(const Groups& groups, const Call& call) {
  const Buckets members(groups.owner, groups.shape.cells());
  std::size_t layers = 0;
  for (std::size_t group = 0; group < groups.shape.cells(); ++group) {
    layers = std::max(layers, members[group].size());
    if (!members[group].empty() || spans_ranks(call.node, call.frame)) continue;
    fail(call.place(),
         format("`{}` has nothing to choose from{}", call.node.text, call.frame.locate(groups.shape, group)),
         "check the set and its filter");
  }
  if (groups.items.has_variables()) {
    return folded_layers(groups, Composite::Type::maximum, layers, call, [&](Value largest, std::size_t k) {
      Value layer = layer_of(groups, members, k, call.place());
      return k == 0 ? layer : apply(Fn::max, {std::move(largest), std::move(layer)}, call.frame, call.place());
    });
  }
  const Column numbers = numbers_of(groups.items, call.place());
  return groups.shape.with(tabulate(groups.shape.cells(), [&](std::size_t group) {
    if (members[group].empty()) return -infinity;
    return numbers[*std::ranges::max_element(members[group], {}, [&](Index i) { return numbers[i]; })];
  }));
}

/// The arguments of a call as one group in each cell.
Groups groups_of_arguments(const Call& call) {
  std::vector<Value> args;
  args.reserve(call.node.children.size());
  for (std::size_t i = 0; i < call.node.children.size(); ++i) args.push_back(call.argument(i));
  align(args, call.frame, call.place());
  const Value shape = args[0].with(Column());
  const std::size_t cells = shape.cells();
  std::vector<Placed> pieces;
  pieces.reserve(args.size());
  for (Value& arg : args) pieces.push_back({std::move(arg), Indices::run(pieces.size() * cells, cells)});
  const std::size_t size = checked_count(static_cast<double>(cells * pieces.size()), call.place(), "elements");
  return {{merged(std::move(pieces), size, call.place()), list_domain(size)},
          list_of(size, [&](std::size_t i) { return i % cells; }),
          shape};
}

/// min(a, b) is -max(-a, -b).
Value extreme(const Call& call, bool least) {
  const auto oriented = [&](Value value) { return least ? negate(std::move(value), call.place()) : value; };
  if (call.node.children.size() != 2) {
    Groups groups = call.node.children.size() == 1 ? groups_of(call) : groups_of_arguments(call);
    groups.items = oriented(std::move(groups.items));
    return oriented(largest_of_groups(groups, call));
  }
  return oriented(apply(Fn::max, {oriented(call.argument(0)), oriented(call.argument(1))}, call.frame, call.place()));
}

/// Each group's k-th item, or 1 if it has fewer.
Value factor_layer(const Groups& groups, const Buckets& members, std::size_t k, const Place& place) {
  const std::size_t size = groups.shape.cells();
  const Indices full = where(size, [&](std::size_t group) { return k < members[group].size(); });
  const Indices items = list_of(full.size(), [&](std::size_t i) { return members[full[i]][k]; });
  return groups.shape.with(merged({{{gather_cells(groups.items, items, place).data, list_domain(full.size())}, full},
                                   {{Column(1), list_domain(size - full.size())}, complement(full, size)}},
                                  size, place));
}

Value product_of_groups(const Groups& groups, const Call& call) {
  const Buckets members(groups.owner, groups.shape.cells());
  if (!groups.items.has_variables()) {
    const Column factors = numbers_of(groups.items, call.place());
    return groups.shape.with(tabulate(groups.shape.cells(), [&](std::size_t group) {
      long double product = 1;
      for (const Index i : members[group]) product = solvers::times<long double>(product, factors[i]);
      return static_cast<double>(product);
    }));
  }
  std::size_t layers = 0;
  for (std::size_t group = 0; group < groups.shape.cells(); ++group) layers = std::max(layers, members[group].size());
  return folded_layers(groups, Composite::Type::product, layers, call, [&](Value product, std::size_t k) {
    return multiply(std::move(product), factor_layer(groups, members, k, call.place()), call.frame, call.place());
  });
}

double order_of_norm(const Call& call) {
  if (call.node.children.size() == 1) return 2;
  const Place place = call.frame.at(call.node.children[1]);
  const Value order = call.argument(1);
  const Column numbers = numbers_of(order, place);
  if (order.domain || !numbers.uniform() || !(numbers[0] >= 1))
    fail(place, "the order of a norm is one number, from 1 to `inf`",
         "write `norm(v)`, `norm(v, 1)` or `norm(v, inf)`");
  return numbers[0];
}

/// Running sums of variables, as a recurrence.
Separable running_sums(const Value& items, const Call& call) {
  constexpr std::size_t most_written_out = 40;
  const std::size_t width = items.width();
  const Indices later = where(items.cells(), [&](std::size_t cell) { return cell % width != 0; });
  Separable steps = std::get<Separable>(items.data);
  steps.parts.push_back({later, later.shifted(first_placeholder - 1), 1, {}, call.place()});
  const Named name{shortened(call.place().text()),
                   items.varies ? product_of(list_domain(items.contexts), items.domain) : items.domain, nullptr,
                   call.place()};
  return solve_recurrence(steps, {{std::make_shared<Named>(name), 0}}, width <= most_written_out ? SIZE_MAX : 1,
                          call.frame.environment->variables());
}

}  // namespace

Value call_sum(const Call& call) {
  if (const Node* generator = open_generator(call))
    return reduce_open(call, *generator, body_of(*generator), 0, sum_of);
  return sum_of(groups_of(call), call);
}
Value call_min(const Call& call) { return extreme(call, true); }
Value call_max(const Call& call) { return extreme(call, false); }

Value call_count(const Call& call) {
  const Node& argument = call.node.children[0];
  const Node& counted = argument.kind == Kind::generator ? argument.children[0] : argument;
  const Branch one_if_it_holds = [&](const Frame& frame) {
    return is_condition(counted) ? choose(std::array{&counted}, number_branch(1), number_branch(0), frame, call.place())
                                 : Value{Column(1)};
  };
  if (const Node* generator = open_generator(call)) return reduce_open(call, *generator, one_if_it_holds, 0, sum_of);
  if (is_condition(counted)) {
    return sum_of(&counted == &argument ? groups_of_vector(one_if_it_holds(call.frame))
                                        : groups_over(argument, argument.children[1], one_if_it_holds, call.frame),
                  call);
  }
  const Groups groups = groups_of(call);
  return groups.shape.with(sum_by_owner(1, groups.owner, groups.shape.cells()));
}

Value call_mean(const Call& call) {
  const Groups groups = groups_of(call);
  const Column counts = sum_by_owner(1, groups.owner, groups.shape.cells());
  if (const Index empty = counts.find(is_zero); empty != no_index && groups.shape.cells() > 0)
    fail(call.place(), format("`{}` has nothing to average{}", call.node.text, call.frame.locate(groups.shape, empty)),
         "check the set and its filter");
  return divide(sum_of(groups, call), groups.shape.with(counts), call.frame, call.place());
}

Value call_prod(const Call& call) {
  if (const Node* generator = open_generator(call))
    return reduce_open(call, *generator, body_of(*generator), 1, product_of_groups);
  return product_of_groups(groups_of(call), call);
}

Value call_norm(const Call& call) {
  const double order = order_of_norm(call);
  Groups groups = groups_of(call);
  // The items of a generator have contexts of their own.
  const Frame inner{call.frame.environment, call.frame.source, groups.items.contexts, {}};
  if (order != 2) groups.items = apply(Fn::abs, {std::move(groups.items)}, inner, call.place());
  if (std::isinf(order)) return largest_of_groups(groups, call);
  groups.items = raise(std::move(groups.items), {Column(order)}, inner, call.place());
  return raise(sum_of(groups, call), {Column(1 / order)}, call.frame, call.place());
}

Value call_dot(const Call& call) {
  std::array sides{call.argument(0), call.argument(1)};
  if (!sides[0].domain || !sides[1].domain)
    fail(call.place(), "`dot` takes two vectors", "multiply by a single number with `*`");
  return sum_of(groups_of_vector(multiply(std::move(sides[0]), std::move(sides[1]), call.frame, call.place())), call);
}

Value call_cumsum(const Call& call) {
  const Node& argument = call.node.children[0];
  const Value items =
      argument.kind == Kind::generator ? evaluate_comprehension(argument, call.frame, true) : call.argument(0);
  if (!items.domain || items.domain->sets().size() != 1)
    fail(call.place(), "`cumsum` runs along a vector with one index", "pick the others first, as in `cumsum(x[g, :])`");
  if (items.has_variables()) return items.with(running_sums(items, call));
  const Column steps = numbers_of(items, call.place());
  solvers::Sum total;
  const Column totals = tabulate(items.cells(), [&](std::size_t cell) {
    if (cell % items.width() == 0) total = {};
    return (total += steps[cell]).value();
  });
  return defined(items, totals, call.frame, call.place());
}

}  // namespace sep::runtime
