#include <array>
#include <numbers>

#include "model/composition.hpp"
#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/indexing.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

struct Call {
  const Node& node;
  const Frame& frame;

  [[nodiscard]] Place place() const { return frame.at(node); }
  [[nodiscard]] Value argument(std::size_t i) const { return evaluate(node.children[i], frame); }
};

/// Cells to be reduced, and the cell of the result that each belongs to.
struct Groups {
  Value items;
  Indices owner;
  Value shape;
};

Groups groups_of_generator(const Node& generator, const Frame& frame) {
  // A sum that uses no outer index is the same in every context, and is worked out once.
  const bool varies = depends_on_context(generator, frame);
  const Expansion inner = expand(generator.children[1], varies ? frame : frame.invariant(), Purpose::reduction);
  Value items = evaluate(generator.children[0], inner.frame);
  const DomainPtr domain = items.domain;
  items = broadcast(std::move(items), domain, true, inner.frame, frame.at(generator));
  const std::size_t width = items.width();
  const auto owner_of = [&](std::size_t i) { return inner.parent[i / width] * width + i % width; };
  Indices owner = width == 1 ? inner.parent : list_of(items.cells(), owner_of);
  const Value shape{Column(), domain, varies, varies ? frame.size : 1};
  checked_count(static_cast<double>(shape.contexts) * static_cast<double>(width), frame.at(generator), "elements");
  return {std::move(items), std::move(owner), shape};
}

Groups groups_of(const Call& call) {
  if (call.node.children[0].kind == Kind::generator) return groups_of_generator(call.node.children[0], call.frame);
  Value items = call.argument(0);
  const std::size_t width = items.width();
  Indices owner = items.contexts == 1 ? Indices::repeat(0, width)
                                      : list_of(items.cells(), [&](std::size_t i) { return i / width; });
  const Value shape{Column(), nullptr, items.varies, items.contexts};
  return {std::move(items), std::move(owner), shape};
}

Value call_sum(const Call& call) {
  const auto [items, owner, shape] = groups_of(call);
  if (items.has_variables()) return shape.with(std::get<Separable>(items.data).summed(owner, shape.cells()));
  return defined(shape, sum_by_owner(numbers_of(items, call.place()), owner, shape.cells()), call.frame, call.place());
}

Value call_count(const Call& call) {
  const Groups groups = groups_of(call);
  return groups.shape.with(sum_by_owner(1, groups.owner, groups.shape.cells()));
}

/// Each group's k-th item, or its last if it has fewer.
Value layer_of(const Groups& groups, const Buckets& members, std::size_t k, const Place& place) {
  const auto item = [&](std::size_t group) { return members[group][std::min(k, members[group].size() - 1)]; };
  return groups.shape.with(gather_cells(groups.items, list_of(groups.shape.cells(), item), place).data);
}

Value largest_of_groups(const Groups& groups, const Call& call) {
  const Buckets members(groups.owner, groups.shape.cells());
  std::size_t layers = 0;
  for (std::size_t group = 0; group < groups.shape.cells(); ++group) {
    layers = std::max(layers, members[group].size());
    if (!members[group].empty()) continue;
    fail(call.place(),
         format("`{}` has nothing to choose from{}", call.node.text, call.frame.locate(groups.shape, group)),
         "check the set and its filter");
  }
  if (groups.items.has_variables()) {
    Value largest = layer_of(groups, members, 0, call.place());
    for (std::size_t k = 1; k < layers; ++k) {
      largest =
          apply(Fn::max, {std::move(largest), layer_of(groups, members, k, call.place())}, call.frame, call.place());
    }
    return largest;
  }
  const Column numbers = numbers_of(groups.items, call.place());
  return groups.shape.with(tabulate(groups.shape.cells(), [&](std::size_t group) {
    return numbers[*std::ranges::max_element(members[group], {}, [&](Index i) { return numbers[i]; })];
  }));
}

/// min(a, b) is -max(-a, -b).
template <bool Least>
Value call_extreme(const Call& call) {
  const auto oriented = [&](Value value) { return Least ? negate(std::move(value), call.place()) : value; };
  if (call.node.children.size() == 1) {
    Groups groups = groups_of(call);
    groups.items = oriented(std::move(groups.items));
    return oriented(largest_of_groups(groups, call));
  }
  Value largest = oriented(call.argument(0));
  for (std::size_t i = 1; i < call.node.children.size(); ++i) {
    largest = apply(Fn::max, {std::move(largest), oriented(call.argument(i))}, call.frame, call.place());
  }
  return oriented(std::move(largest));
}

/// The abscissas and then the ordinates, each as a column over the cells of `shape`.
std::vector<Column> piecewise_points(const Call& call, const std::array<Value, 2>& lists, const Value& shape) {
  const std::size_t count = lists[0].width();
  if (count < 2 || lists[1].width() != count) {
    fail(call.place(),
         format("`piecewise` needs two lists of one length, 2 or more, but these have {} and {}", count,
                lists[1].width()),
         "write `piecewise(x, [x0, x1, ...], [y0, y1, ...])`");
  }
  std::vector<Column> points;
  for (const Value& list : lists) {
    const Column numbers = numbers_of(list, call.place());
    if (numbers.any(is_not_finite))
      fail(call.place(), "the points of `piecewise` must be finite", "end it at the largest amount that is possible");
    const auto context_of = [&](std::size_t cell) { return list.varies ? cell / shape.width() : 0; };
    for (std::size_t k = 0; k < count; ++k) {
      points.push_back(tabulate(list.varies ? shape.cells() : 1,
                                [&](std::size_t cell) { return numbers[context_of(cell) * count + k]; }));
    }
  }
  for (std::size_t k = 1; k < count && shape.cells() > 0; ++k) {
    const Index bad = (points[k] - points[k - 1]).find([](double step) { return step <= 0; });
    if (bad == no_index) continue;
    fail(call.frame.at(call.node.children[1]),
         format("the points of `piecewise` must rise, but {} follows {}{}", show(points[k][bad]),
                show(points[k - 1][bad]), call.frame.locate(shape, bad)),
         "list them in rising order, each once");
  }
  return points;
}

Value call_piecewise(const Call& call) {
  Value x = call.argument(0);
  const std::array lists{call.argument(1), call.argument(2)};
  x = broadcast(x, x.domain, x.varies || lists[0].varies || lists[1].varies, call.frame, call.place());
  std::vector<Column> points = piecewise_points(call, lists, x);
  if (!x.has_variables())
    return defined(x, piecewise_at(numbers_of(x, call.place()), points, x.cells()), call.frame, call.place());
  return x.with(compose(Fn::piecewise, {separable_of(x, call.place())}, std::move(points),
                        call.frame.environment->variables(), call.place()));
}

Value call_price(const Call& call) {
  const Node& argument = call.node.children[0];
  const Node& name = argument.kind == Kind::index ? argument.children[0] : argument;
  if (name.kind != Kind::name)
    fail(call.place(), "`price` takes the name of a constraint", "name one, as in `budget: sum(x) = 9`");
  const Value prices = call.frame.environment->price_of(name.text, call.place());
  return &name == &argument ? prices : subscript(prices, argument, call.frame);
}

Value call_unary(const Call& call, Operation operation) {
  return apply(operation, {call.argument(0)}, call.frame, call.place());
}

template <int Base>
Value call_logarithm(const Call& call) {
  Value argument = call.argument(0);
  if (argument.has_variables()) {
    return divide(apply(primitives::log, {std::move(argument)}, call.frame, call.place()), {Column(std::log(Base))},
                  call.frame, call.place());
  }
  const auto logarithm = [](double value) { return Base == 2 ? std::log2(value) : std::log10(value); };
  return defined(argument, map(logarithm, numbers_of(argument, call.place())), call.frame, call.place());
}

Value call_sqrt(const Call& call) { return raise(call.argument(0), {Column(0.5)}, call.frame, call.place()); }

struct Builtin {
  std::string_view name;
  std::size_t arguments;  ///< 0 for any number
  Value (*call)(const Call&);
};

constexpr auto builtins = std::to_array<Builtin>({
    {"sum", 1, call_sum},
    {"ln", 1, [](const Call& call) { return call_unary(call, primitives::log); }},
    {"log2", 1, call_logarithm<2>},
    {"log10", 1, call_logarithm<10>},

    {"sqrt", 1, call_sqrt},
    {"abs", 1, [](const Call& call) { return call_unary(call, Fn::abs); }},
    {"min", 0, call_extreme<true>},
    {"max", 0, call_extreme<false>},
    {"count", 1, call_count},
    {"piecewise", 3, call_piecewise},
    {"price", 1, call_price},
});

void check_arguments(const Call& call, std::size_t wanted) {
  if (wanted == 0 || call.node.children.size() == wanted) return;
  fail(call.place(),
       format("`{}` takes {}, but has {} here", call.node.text, counted(wanted, "argument"), call.node.children.size()),
       call.node.text == "sum" ? "write `sum(x)` or `sum(x[j] for j in J)`"
                               : "check the commas; decimals are written with a point");
}

Value call_def(const Call& call, const Statement& def) {
  const std::span<const Node> parts = def.node->children;
  check_arguments(call, parts.size() - 2);
  Frame inner{call.frame.environment, def.source(), call.frame.size, {}};
  for (std::size_t i = 0; i + 2 < parts.size(); ++i) inner.bindings.push_back({parts[i + 1].text, call.argument(i)});
  const Environment::Unfolding unfolding(*inner.environment, def, call.place());
  return evaluate(parts.back(), inner);
}

}  // namespace

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  names.reserve(builtins.size());
  for (const Builtin& builtin : builtins) names.emplace_back(builtin.name);
  for (const Primitive* primitive : solvers::all_primitives()) {
    if (primitive->is_public) names.emplace_back(primitive->name);
  }
  return names;
}

Value evaluate_call(const Node& node, const Frame& frame) {
  const Call call{node, frame};
  if (const Statement* def = frame.environment->find_def(node.text)) return call_def(call, *def);
  const std::string name = folded(node.text);
  for (const Primitive* primitive : solvers::all_primitives()) {
    if (primitive->name != name || !primitive->is_public) continue;
    check_arguments(call, 1);
    return call_unary(call, *primitive);
  }
  const auto* builtin = std::ranges::find(builtins, name, &Builtin::name);
  if (builtin == builtins.end()) frame.environment->fail_unknown_function(node.text, call.place());
  check_arguments(call, builtin->arguments);
  return builtin->call(call);
}

}  // namespace sep::runtime
