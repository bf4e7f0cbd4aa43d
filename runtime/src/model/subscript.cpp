#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

[[noreturn]] void fail_missing_key(const Set& set, const Value& index, const Keys& keys, std::size_t cell,
                                   const Node& node, const Frame& frame) {
  constexpr std::size_t most_compared = 2000;
  const std::string key = shortened(keys.field->label(keys.cells[cell]));
  std::vector<std::string> known;
  for (std::size_t i = 0; set.keys->is_typed() && i < std::min(set.size(), most_compared); ++i)
    known.push_back(set.keys->label(i));
  const std::string help =
      format("it has {}; a filter such as `if t > 1` leaves an index out", Domain({set}).describe());
  throw Failure(keys.field->fault(
      keys.cells[cell],
      format("`{}` has no element {}{}", shortened(frame.at(node.children[0]).text()), key, frame.locate(index, cell)),
      suggestion(key, known, help), frame.at(node)));
}

Indices members_for(const Set& set, const Value& index, const Node& node, const Frame& frame) {
  const Keys keys = keys_of(index, frame.at(node));
  Indices members = find_keys(*set.keys, *keys.field, keys.cells);
  for (std::size_t cell = 0; keys.field != set.keys && cell < members.size(); ++cell) {
    if (members[cell] == no_index) fail_missing_key(set, index, keys, cell, node, frame);
  }
  return members;
}

void check_dimensions(const Value& target, std::size_t given, const Node& node, const Frame& frame) {
  const std::string name = shortened(frame.at(node.children[0]).text());
  if (!target.domain) {
    fail(frame.at(node), format("`{}` is a single value, so it takes no index", name),
         format("for many variables, declare `var {}[1..n]`", name));
  }
  const std::size_t dimensions = target.domain->sets().size();
  if (given == dimensions || (given < dimensions && target.domain->is_product())) return;
  fail(frame.at(node),
       format("`{}` takes {}, but has {} here", name, dimensions == 1 ? "1 index" : format("{} indices", dimensions),
              given),
       "give one index for each set that it is declared over");
}

/// Whether a subscript is a set, as opposed to a column or a list.
bool is_set(const Value& index, const Node& node) {
  const Keys* keys = index.keys();
  return keys != nullptr && !index.varies && (node.kind == Kind::name || node.kind == Kind::range) &&
         index.domain->sets().size() == 1 && keys->field == index.domain->sets()[0].keys;
}

/// Subscripts that are sets give the whole block, so they are spread over the product of those sets. Others pair up.
void spread_sets(std::vector<Value>& indices, std::span<const Node> nodes, const Place& place) {
  std::vector<Set> sets;
  bool ranges = true;
  double size = 1;
  for (std::size_t d = 0; d < indices.size(); ++d) {
    if (!indices[d].domain) continue;
    if (!is_set(indices[d], ungrouped(nodes[d]))) return;
    sets.push_back(indices[d].domain->sets()[0]);
    ranges = ranges && ungrouped(nodes[d]).kind == Kind::range;
    size *= static_cast<double>(sets.back().size());
  }
  if (sets.size() < 2) return;
  checked_count(size, place, "elements");
  const auto block = std::make_shared<Domain>(std::move(sets), ranges);
  std::size_t dimension = 0;
  for (Value& index : indices) {
    if (index.domain) index = {gather_cells(index, block->positions(dimension++), place).data, block};
  }
}

}  // namespace

Value subscript(const Value& target, const Node& node, const Frame& frame) {
  const Place place = frame.at(node);
  const std::size_t given = node.children.size() - 1;
  check_dimensions(target, given, node, frame);
  std::vector<Value> indices;
  for (const Node& index : std::span(node.children).subspan(1)) {
    // A query may spell a member as reports do, p[Elm], without the quotes.
    const bool is_bare_key = index.kind == Kind::name && frame.environment->is_after_solve() &&
                             frame.find(index.text) == nullptr && !frame.environment->knows(index.text);
    indices.push_back(is_bare_key ? text_value(index.text) : evaluate(index, frame));
  }
  spread_sets(indices, std::span(node.children).subspan(1), place);
  if (target.varies) indices[0] = broadcast(indices[0], indices[0].domain, true, frame, place);
  align(indices, frame, place);
  const Value& shape = indices[0];

  const std::vector<Set>& sets = target.domain->sets();
  std::vector<Indices> members;
  for (std::size_t d = 0; d < given; ++d) members.push_back(members_for(sets[d], indices[d], node, frame));
  // Too few indices leave a vector over the remaining sets.
  const std::vector<Set> remaining(sets.begin() + static_cast<std::ptrdiff_t>(given), sets.end());
  const DomainPtr rest =
      remaining.empty() ? nullptr : std::make_shared<Domain>(remaining, target.domain->is_positional());
  Indices cells = target.domain->find(members);
  for (std::size_t cell = 0; !target.domain->is_product() && cell < cells.size(); ++cell) {
    if (cells[cell] != no_index) continue;
    fail(place, format("this element was filtered out where it was declared{}", frame.locate(shape, cell)),
         "repeat that filter here");
  }
  if (rest || target.varies) {
    const std::size_t width = width_of(rest);
    const std::size_t stride = target.varies ? target.width() : 0;
    const std::size_t count =
        checked_count(static_cast<double>(cells.size()) * static_cast<double>(width), place, "elements");
    cells = list_of(count, [&](std::size_t i) {
      return i / width / shape.width() * stride + cells[i / width] * width + i % width;
    });
  }
  // A slice such as x[2..4] lines up by position, so that x[2..4] - x[1..3] works.
  const bool slice = shape.domain && given == 1 && ungrouped(node.children[1]).kind == Kind::range;
  const DomainPtr outer = slice ? domain_of(shape.domain->sets()[0], true) : shape.domain;
  return {gather_cells(target, cells, place).data, product_of(outer, rest), shape.varies, shape.contexts};
}

}  // namespace sep::runtime
