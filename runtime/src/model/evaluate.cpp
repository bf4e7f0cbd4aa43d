#include "model/evaluate.hpp"

#include <array>

#include "model/environment.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

Value evaluate_chain(const Node& node, const Frame& frame) {
  Value total = evaluate(node.children[0], frame);
  for (const Node& operand : std::span(node.children).subspan(1)) {
    const Place place{frame.source, {node.kind == Kind::sum ? operand.span.begin : node.span.begin, operand.span.end}};
    Value next = evaluate(operand, frame);
    if (operand.op == Op::times) {
      total = multiply(std::move(total), std::move(next), frame, place);
    } else if (operand.op == Op::over) {
      total = divide(std::move(total), std::move(next), frame, place);
    } else {
      total = add(std::move(total), std::move(next), operand.op == Op::minus, frame, place);
    }
  }
  return total;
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

/// The data of a list whose items have one shape: cell c of item k goes to `target(k, c)`.
template <class Target>
std::variant<Column, Keys, Separable> interleave(std::vector<Value>& items, std::size_t cells, Target target,
                                                 const Place& place) {
  if (std::ranges::any_of(items, &Value::has_variables)) {
    Separable all{cells, 0, {}};
    Doubles constants(cells);
    for (std::size_t k = 0; k < items.size(); ++k) {
      Separable item = separable_of(std::move(items[k]), place);
      for (std::size_t c = 0; c < item.cells; ++c) constants[target(k, c)] = item.constant[c];
      for (Part& part : item.parts)
        part.cell = list_of(part.size(), [&](std::size_t e) { return target(k, part.cell[e]); });
      all.add({cells, 0, std::move(item.parts)});
    }
    all.constant = Column(std::move(constants));
    return all;
  }
  const auto is_text = [](const Value& item) {
    return item.keys() != nullptr && item.keys()->field->is_typed() && !item.keys()->field->is_numeric();
  };
  if (std::ranges::any_of(items, is_text)) {
    Texts texts;
    Vec<Index> order(cells);
    for (std::size_t k = 0; k < items.size(); ++k) {
      const Keys keys = keys_of(items[k], place);
      for (std::size_t c = 0; c < keys.cells.size(); ++c) {
        order[target(k, c)] = to_index(texts.size());
        texts.push_back(keys.field->label(keys.cells[c]));
      }
    }
    return Keys{text_field(std::move(texts)), Indices(std::move(order)), nullptr};
  }
  Doubles numbers(cells);
  for (std::size_t k = 0; k < items.size(); ++k) {
    const Column item = numbers_of(items[k], place);
    for (std::size_t c = 0; c < items[k].cells(); ++c) numbers[target(k, c)] = item[c];
  }
  return Column(std::move(numbers));
}

Value evaluate_list(const Node& node, const Frame& frame) {
  const Place place = frame.at(node);
  DomainPtr domain = domain_of({range_field(1, node.children.size()), nullptr}, true);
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
  const auto target = [&](std::size_t k, std::size_t c) { return (c / width * items.size() + k) * width + c % width; };
  return {interleave(items, cells, target, place), product_of(domain, shape.domain), shape.varies, shape.contexts};
}

Value evaluate_field(const Node& node, const Frame& frame) {
  const Value target = evaluate(node.children[0], frame);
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
  return target.with(Keys{own_key ? table.keys : table.column(node.text, frame.at(node)), rows->cells, nullptr});
}

}  // namespace

std::array<Value, 2> range_ends(const Node& node, const Frame& frame) {
  std::array ends{evaluate(node.children[0], frame), evaluate(node.children[1], frame)};
  const bool varies = ends[0].varies || ends[1].varies;
  for (std::size_t side = 0; side < 2; ++side) {
    const Place place = frame.at(node.children[side]);
    Value& end = ends.at(side);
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
    case Kind::sum:
    case Kind::product: return evaluate_chain(node, frame);
    case Kind::sign: return node.children[0].op == Op::minus ? negate(child(0), frame.at(node)) : child(0);
    case Kind::power: {
      Value base = child(0);
      return raise(std::move(base), child(1), frame, frame.at(node));
    }
    case Kind::index: return subscript(child(0), node, frame);
    case Kind::field: return evaluate_field(node, frame);
    case Kind::call: return evaluate_call(node, frame);
    case Kind::generator:
      fail(frame.at(node), "`for` can only stand in sum, min, max or count", "wrap it in `sum(...)`");
    default:
      fail(frame.at(node), "a condition is not a value",
           "conditions belong after `if`, as in `sum(x[j] for j in J if j > 1)`");
  }
}

}  // namespace sep::runtime
