#include "model/conditions.hpp"

#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/merging.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The cells as numbers, with NaN for text. In a column of mostly numbers, other cells are faults and not just unequal.
Column comparable_numbers(const Keys& keys, const Place& place) {
  const Column& all = keys.field->numbers();
  Column numbers = map(as_decimal, all.gather(keys.cells));
  const Index bad = keys.cells.empty() ? no_index : numbers.find(is_nan);
  if (bad == no_index) return numbers;
  const std::size_t size = keys.field->size();
  const std::size_t texts = where(size, [&](std::size_t i) { return std::isnan(all[i]); }).size();
  if (2 * texts <= size || texts == size) keys.field->fail_not_number(keys.cells[bad], place);
  return numbers;
}

const Texts& comparable_texts(const Keys& keys, const Place& place) {
  keys.field->require_readable(keys.cells, place);
  return *keys.field->texts();
}

/// Cells that stand for these keys: the distinct ones of their field, if it is worth finding those.
DistinctCells fewer_cells(const Keys& keys) {
  const std::size_t size = keys.cells.size();
  if (keys.in_set && size > keys.field->size()) return {Indices::run(0, keys.field->size()), keys.cells};
  if (keys.in_set || 2 * size < keys.field->size()) return {keys.cells, Indices::run(0, size)};
  const DistinctCells& distinct = keys.field->distinct_texts();
  return {distinct.cells, distinct.place.gather(keys.cells)};
}

Indices text_classes(const Keys& first, const Keys& second, const Place& place) {
  const Texts& first_texts = comparable_texts(first, place);
  const Texts& second_texts = comparable_texts(second, place);
  const DistinctCells a = fewer_cells(first);
  const DistinctCells b = fewer_cells(second);
  const std::size_t split = a.cells.size();
  const Indices classes = first_positions(split + b.cells.size(), [&](std::size_t i) {
    return i < split ? first_texts[a.cells[i]] : second_texts[b.cells[i - split]];
  });
  return list_of(a.place.size() + b.place.size(), [&, count = a.place.size()](std::size_t i) {
    return classes[i < count ? a.place[i] : split + b.place[i - count]];
  });
}

void require_same_arity(const Field& a, const Field& b, const Place& place) {
  if (a.arity() == b.arity() || a.size() == 0) return;
  fail(place, format("one side of this has {}, and the other {}", counted(a.arity(), "key"), b.arity()),
       "compare tuples of one length, or one place of them, as in `l.origin = i`");
}

bool has_text(const Value& value) {
  const Keys* keys = value.keys();
  return keys != nullptr && !keys->cells.empty() && !keys->field->is_numeric() &&
         keys->field->numbers().gather(keys->cells).any(is_nan);
}

Column as_numbers(const Indices& positions) {
  return tabulate(positions.size(), [&](std::size_t i) { return static_cast<double>(positions[i]); });
}

/// Members of two sets can be compared only if both have them in the same order.
void require_one_order(const Keys& a, const Keys& b, const Place& place) {
  if (!a.in_set || !b.in_set || a.field == b.field || a.field->arity() != b.field->arity()) return;
  const Indices found = find_keys(*a.field, *b.field, Indices::run(0, b.field->size()));
  const Indices common = found.gather(where(found.size(), [&](std::size_t k) { return found[k] != no_index; }));
  for (std::size_t k = 1; k < common.size(); ++k) {
    if (common[k] > common[k - 1]) continue;
    fail(place,
         format("the two sides run over sets that differ on whether `{}` comes before `{}`",
                shortened(a.field->label(common[k])), shortened(a.field->label(common[k - 1]))),
         "put both in one order, or take both indices from one set");
  }
}

Indices equal_contexts(const Node& left, const Node& right, const Frame& frame) {
  const Keys a = scalar_keys(left, frame);
  const Keys b = scalar_keys(right, frame);
  if (a.in_set && b.in_set && a.field == b.field)
    return where(frame.size, [&](std::size_t i) { return a.cells[i] == b.cells[i]; });
  if (!a.field->parts().empty() || !b.field->parts().empty()) {
    const Indices classes = equality_classes(a, b, frame.at(left));
    return where(frame.size, [&](std::size_t i) { return classes[i] == classes[frame.size + i]; });
  }
  if (!compare_as_numbers(*a.field, *b.field)) {
    const Texts& first = comparable_texts(a, frame.at(left));
    const Texts& second = comparable_texts(b, frame.at(right));
    return where(frame.size, [&](std::size_t i) { return first[a.cells[i]] == second[b.cells[i]]; });
  }
  const Column first = comparable_numbers(a, frame.at(left));
  const Column second = comparable_numbers(b, frame.at(right));
  return where(frame.size, [&](std::size_t i) { return first[i] == second[i]; });
}

Indices member_contexts(const Node& left, const Node& right, const Frame& frame) {
  if (ungrouped(right).kind == Kind::range) {
    const Column value = map(as_decimal, numbers_of(scalar_in_each(left, frame), frame.at(left)));
    const std::array ends = range_ends(ungrouped(right), frame);
    return where(frame.size,
                 [&, first = std::get<Column>(ends[0].data), last = std::get<Column>(ends[1].data)](std::size_t i) {
                   return value[i] >= first[i] && value[i] <= last[i] && value[i] == std::floor(value[i]);
                 });
  }
  const Keys keys = scalar_keys(left, frame);
  const Set set = set_from(evaluate(right, frame), right, frame);
  require_same_arity(*set.keys, *keys.field, frame.at(right));
  const Indices found = find_keys(*set.keys, *keys.field, keys.cells);
  return where(frame.size, [&](std::size_t i) { return found[i] != no_index; });
}

Indices compare(const Node& left, const Node& right, const Frame& frame) {
  for (const Node* side : {&left, &right}) {
    if (!frame.environment->leads_to_variables(*side) || !evaluate(*side, frame).has_variables()) continue;
    fail_unsupported(
        frame.at(*side), "this holds a variable, but which members there are must be known before the solve",
        "a test on a variable can stand in `if ... then ... else`, and in the filter of `sum`, `count` or `prod`");
  }
  const Op op = right.op;
  if (op == Op::in) return member_contexts(left, right, frame);
  if (op == Op::equal) return equal_contexts(left, right, frame);
  if (op == Op::unequal) return complement(equal_contexts(left, right, frame), frame.size);
  const std::array ranks =
      ranks_of(scalar_in_each(left, frame), scalar_in_each(right, frame), frame.at(left), frame.at(right));
  const Column& a = ranks[0];
  const Column& b = ranks[1];
  const bool if_less = op == Op::less || op == Op::at_most;
  const bool if_equal = op == Op::at_most || op == Op::at_least;
  return where(frame.size, [&](std::size_t i) { return a[i] == b[i] ? if_equal : (a[i] < b[i]) == if_less; });
}

}  // namespace

Value scalar_in_each(const Node& node, const Frame& frame) {
  return broadcast(evaluate(node, frame), nullptr, true, frame, frame.at(node));
}

Keys scalar_keys(const Node& node, const Frame& frame) { return keys_of(scalar_in_each(node, frame), frame.at(node)); }

std::array<Column, 2> ranks_of(const Value& a, const Value& b, const Place& a_place, const Place& b_place) {
  if (has_text(a) && has_text(b)) require_one_order(*a.keys(), *b.keys(), a_place);
  std::optional<Diagnostic> stranger;
  for (const auto& [own, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    if (own->keys() == nullptr || !own->keys()->in_set || !(has_text(a) || has_text(b)) ||
        own->keys()->field->is_numeric())
      continue;
    const Keys keys = keys_of(*other, b_place);
    const Indices found = find_keys(*own->keys()->field, *keys.field, keys.cells);
    const Indices lost = where(found.size(), [&](std::size_t i) { return found[i] == no_index; });
    const Column members = as_numbers(own->keys()->cells);
    if (lost.empty())
      return own == &a ? std::array{members, as_numbers(found)} : std::array{as_numbers(found), members};
    const Index cell = keys.cells[lost[0]];
    stranger =
        keys.field->fault(cell,
                          format("`{}` is not in the set that it is compared with, so it has no place in its order",
                                 shortened(keys.field->label(cell))),
                          format("that set has {}; for a number, compare `position(...)`",
                                 Domain({{own->keys()->field, nullptr}}).describe()),
                          own == &a ? b_place : a_place);
  }
  if (stranger) throw Failure(std::move(*stranger));
  if (has_text(a) && has_text(b))
    fail(a_place, "text has an order only as a member of a set, and neither side is one",
         "compare an index: name the set, as in `set days = t.day`, and write `for d in days if d <= ...`");
  return {map(as_decimal, numbers_of(a, a_place)), map(as_decimal, numbers_of(b, b_place))};
}

Indices equality_classes(const Keys& first, const Keys& second, const Place& place) {
  require_same_arity(*first.field, *second.field, place);
  std::vector<Indices> by_place;
  for (std::size_t p = 0; p < std::min(first.field->parts().size(), second.field->parts().size()); ++p)
    by_place.push_back(equality_classes(first.field->parts()[p].gather(first.cells),
                                        second.field->parts()[p].gather(second.cells), place));
  if (!by_place.empty()) return first_tuples(by_place);
  const std::size_t split = first.cells.size();
  const std::size_t size = split + second.cells.size();
  if (!compare_as_numbers(*first.field, *second.field)) return text_classes(first, second, place);
  const Column a = comparable_numbers(first, place);
  const Column b = comparable_numbers(second, place);
  const auto number_at = [&](std::size_t i) { return i < split ? a[i] : b[i - split]; };
  HashIndex index(size);
  return list_of(size,
                 [&](std::size_t i) { return std::isnan(number_at(i)) ? to_index(i) : index.insert(i, number_at); });
}

Indices satisfying(const Node& condition, const Frame& frame) {
  const Node& node = ungrouped(condition);
  const std::vector<Node>& parts = node.children;
  Indices open = Indices::run(0, frame.size);
  switch (node.kind) {
    case Kind::negation: return complement(satisfying(parts[0], frame), frame.size);
    case Kind::comparison:
      for (std::size_t i = 1; i < parts.size(); ++i)
        open = open.gather(compare(parts[i - 1], parts[i], frame.gather(open)));
      return open;
    case Kind::conjunction:
      for (const Node& part : parts) open = open.gather(satisfying(part, frame.gather(open)));
      return open;
    case Kind::disjunction:
      for (const Node& part : parts) open = open.gather(complement(satisfying(part, frame.gather(open)), open.size()));
      return complement(open, frame.size);
    default:
      fail(frame.at(node), "a condition is needed here",
           format("compare it with something, as in `{} != 0`", shortened(frame.at(node).text())));
  }
}

}  // namespace sep::runtime
