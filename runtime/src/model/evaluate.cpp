#include "model/evaluate.hpp"

#include <array>

#include "model/branches.hpp"
#include "model/conditions.hpp"
#include "model/environment.hpp"
#include "model/indexing.hpp"
#include "model/merging.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

/// `t - 1` is what people write for the member before t.
void refuse_step_on_text(const Value& value, const Node& sum, const Frame& frame) {
  const Keys* keys = value.keys();
  if (keys == nullptr || !keys->in_set || keys->cells.empty() || sum.children.size() != 2 ||
      !keys->field->parts().empty())
    return;
  const Index bad = keys->field->numbers().gather(keys->cells).find(is_nan);
  if (bad == no_index) return;
  const std::string_view name = frame.at(sum.children[0]).text();
  const std::string_view step = frame.at(sum.children[1]).text();
  fail(frame.at(sum),
       format("`{}` is text, such as \"{}\", so there is no arithmetic on it", name,
              shortened(keys->field->label(keys->cells[bad]))),
       format("write `{}({}{}{})` to step through its set, or `position({})` for its number",
              sum.children[1].op == Op::minus ? "prev" : "next", name, step == "1" ? "" : ", ", step == "1" ? "" : step,
              name));
}

Value evaluate_sum(const Node& node, const Frame& frame) {
  Value total = evaluate(node.children[0], frame);
  refuse_step_on_text(total, node, frame);
  for (const Node& term : std::span(node.children).subspan(1))
    total = add(std::move(total), evaluate(term, frame), term.op == Op::minus, frame, frame.at(term));
  return total;
}

Value evaluate_product(const Node& node, const Frame& frame) {
  const auto factor_of = [&](const Node& factor) {
    std::optional<Value> logarithm = logarithm_in_entropy(factor, node, frame);
    return logarithm ? std::move(*logarithm) : evaluate(factor, frame);
  };
  Value total = factor_of(node.children[0]);
  for (const Node& factor : std::span(node.children).subspan(1)) {
    const auto operation = factor.op == Op::times ? multiply : factor.op == Op::over ? divide : matrix_product;
    total = operation(std::move(total), factor_of(factor), frame, {frame.source, {node.span.begin, factor.span.end}});
  }
  return total;
}

/// The branch that a context does not take is not evaluated in it.
Value evaluate_conditional(const Node& node, const Frame& frame) {
  const Node& condition = node.children[0];
  if (may_hold_variables(condition, frame)) {
    const auto branch = [&](std::size_t k) {
      return [&, k](const Frame& part) { return evaluate(node.children[k], part); };
    };
    return choose(std::array{&condition}, branch(1), branch(2), frame, frame.at(node));
  }
  if (!depends_on_context(condition, frame))
    return evaluate(node.children[satisfying(condition, frame.invariant()).empty() ? 2 : 1], frame);
  reduce_ahead(node, frame);
  const Indices holding = satisfying(condition, frame);
  const std::array contexts{holding, complement(holding, frame.size)};
  return by_contexts(
      contexts, [&](std::size_t k, const Frame& part) { return evaluate(node.children[1 + k], part); }, frame,
      frame.at(node));
}

Value evaluate_tuple(const Node& node, const Frame& frame) {
  std::vector<Value> items;
  items.reserve(node.children.size());
  for (const Node& item : node.children) items.push_back(evaluate(item, frame));
  align(items, frame, frame.at(node));
  std::vector<Keys> parts;
  for (std::size_t k = 0; k < items.size(); ++k) {
    parts.push_back(keys_of(items[k], frame.at(node.children[k])));
    require_filled(*parts[k].field, parts[k].cells, frame.at(node.children[k]));
  }
  return items[0].with(Keys{tuple_field(parts), Indices::run(0, items[0].cells())});
}

Value evaluate_range(const Node& node, const Frame& frame) {
  const auto [first, last] = range_ends(node, frame);
  if (first.varies) {
    fail(frame.at(node), "a range that changes with an index can only follow `in`",
         "write, for example, `sum(x[s] for s in 1..t)`");
  }
  const double start = std::get<Column>(first.data)[0];
  const double count = std::max(0.0, std::get<Column>(last.data)[0] - start + 1);
  return value_of({range_field(start, checked_count(count, frame.at(node), "members")), nullptr});
}

Value evaluate_list(const Node& node, const Frame& frame) {
  const Place place = frame.at(node);
  DomainPtr domain = list_domain(node.children.size());
  if (node.children.empty()) return {Column(), domain};
  if (std::ranges::all_of(node.children, [](const Node& item) { return item.kind == Kind::number; })) {
    return {tabulate(domain->size(), [&](std::size_t k) { return node.children[k].number; }), domain};
  }
  std::vector<Value> items;
  for (const Node& item : node.children) {
    items.push_back(evaluate(item, frame));
    if ((items.back().domain == nullptr) == (items[0].domain == nullptr)) continue;
    fail(frame.at(item), "a list cannot mix single values with lists", "make every item a list of the same length");
  }
  align(items, frame, place);
  const Value shape = items[0].with(Column());
  const std::size_t width = shape.width();
  const std::size_t cells =
      checked_count(static_cast<double>(items.size()) * static_cast<double>(shape.cells()), place, "elements");
  std::vector<Placed> pieces;
  pieces.reserve(items.size());
  for (std::size_t k = 0; k < items.size(); ++k) {
    const auto target = [&](std::size_t c) { return (c / width * items.size() + k) * width + c % width; };
    pieces.push_back({std::move(items[k]), list_of(shape.cells(), target)});
  }
  return {merged(std::move(pieces), cells, place), product_of(domain, shape.domain), shape.varies, shape.contexts};
}

}  // namespace

Value column_of(const Value& target, const Node& node, const Frame& frame) {
  const Keys* rows = target.keys();
  if (rows == nullptr || !rows->table) {
    fail(frame.at(node),
         format("`{}` is not a table or one of its rows, so it has no column `{}`",
                shortened(frame.at(node.children[0]).text()), node.text),
         format("to look a key up in a table t, write `t.{}[key]`", node.text));
  }
  const Table& table = *rows->table;
  // `t.key` is the key itself, unless a column has that name.
  const auto is_key = [](const std::string& header) { return folded(header) == "key"; };
  const bool own_key = node.text == "key" && std::ranges::none_of(table.headers, is_key);
  return target.with(
      Keys{own_key ? table.keys : table.column(node.text, frame.at(node)), rows->cells, nullptr, own_key});
}

std::array<Value, 2> range_ends(const Node& node, const Frame& frame) {
  std::array ends{evaluate(node.children[0], frame), evaluate(node.children[1], frame)};
  const bool varies = ends[0].varies || ends[1].varies;
  for (std::size_t side = 0; side < 2; ++side) {
    const Place place = frame.at(node.children[side]);
    Value& end = ends.at(side);
    if (end.has_variables())
      fail_unsupported(place, "a range can end at a variable only as the first index of `sum`, `count` or `prod`",
                       "write, for example, `sum(a^k for k in 0..n)`, with `n` a whole-number variable");
    end = broadcast(end.with(numbers_of(end, place)), nullptr, varies, frame, place);
    const Column& numbers = std::get<Column>(end.data);
    const Index bad = numbers.find([](double value) { return value != std::floor(value) || std::abs(value) > 9e15; });
    if (bad != no_index) {
      fail(place,
           format("a range needs whole numbers of at most 15 digits, but this is {}{}", show(numbers[bad]),
                  frame.locate(end, bad)),
           "`a..b` counts from a to b in steps of 1");
    }
  }
  return ends;
}

Value evaluate(const Node& node, const Frame& frame) {
  const Environment::Descent descent(*frame.environment, frame.at(node));
  const auto child = [&](std::size_t i) { return evaluate(node.children[i], frame); };
  switch (node.kind) {
    case Kind::number: return {Column(node.number)};
    case Kind::string: return text_value(node.text);
    case Kind::name: {
      const Value* bound = frame.find(node.text);
      return bound != nullptr ? *bound : frame.environment->look_up(node.text, frame.at(node));
    }
    case Kind::list: return evaluate_list(node, frame);
    case Kind::group: return child(0);
    case Kind::range: return evaluate_range(node, frame);
    case Kind::comprehension: return evaluate_comprehension(node, frame);
    case Kind::tuple: return evaluate_tuple(node, frame);
    case Kind::conditional: return evaluate_conditional(node, frame);
    case Kind::sum: return evaluate_sum(node, frame);
    case Kind::product:
      if (std::ranges::count(node.children, Op::matrix_times, &Node::op) == 0) return evaluate_product(node, frame);
      return allowing_ragged([&](const Frame& part) { return evaluate_product(node, part); }, frame, frame.at(node));
    case Kind::sign: return node.children[0].op == Op::minus ? negate(child(0), frame.at(node)) : child(0);
    case Kind::power: {
      Value base = child(0);
      return raise(std::move(base), child(1), frame, frame.at(node));
    }
    case Kind::index: return frame.environment->known_members(subscript(child(0), node, frame), frame.at(node));
    case Kind::field: return column_of(child(0), node, frame);
    case Kind::call: return evaluate_call(node, frame);
    case Kind::generator:
      fail(frame.at(node), "`for` cannot stand in this function", "put square brackets around it, to make it a list");
    default:
      fail(frame.at(node), "a condition is not a value",
           "conditions belong after `if`, as in `sum(x[j] for j in J if j > 1)`, or in `count`");
  }
}

}  // namespace sep::runtime
