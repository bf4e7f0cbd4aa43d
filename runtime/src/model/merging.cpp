#include "model/merging.hpp"

#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

/// Many small parts would make every later step slow, so the linear ones become one.
void join_linear_parts(Separable& expression) {
  constexpr std::ptrdiff_t few_parts = 16;
  if (std::ranges::count_if(expression.parts, &Part::is_linear) <= few_parts) return;
  const LinearCells linear = linear_cells(expression);
  const Place place = std::ranges::find_if(expression.parts, &Part::is_linear)->place;
  std::erase_if(expression.parts, [](const Part& part) { return part.is_linear(); });
  expression.parts.push_back(linear.as_part(place));
}

Separable merged_expressions(std::vector<Placed>& pieces, std::size_t size, const Place& place) {
  Separable all{size, 0, {}};
  Doubles constants(size);
  for (auto& [value, cells] : pieces) {
    Separable own = separable_of(std::move(value), place);
    for (std::size_t c = 0; c < cells.size(); ++c) constants[cells[c]] = own.constant[c];
    for (Part& part : own.parts) part.cell = cells.gather(part.cell);
    all.add({size, 0, std::move(own.parts)});
  }
  all.constant = Column(std::move(constants));
  join_linear_parts(all);
  return all;
}

/// For each cell of the whole, its position in the pieces taken one after another.
Indices order_of(const std::vector<Placed>& pieces, std::size_t size) {
  Vec<Index> order(size);
  Index next = 0;
  for (const Placed& piece : pieces) {
    for (std::size_t c = 0; c < piece.cells.size(); ++c) order[piece.cells[c]] = next++;
  }
  return Indices(std::move(order));
}

/// The cells of the pieces, one after another.
Keys concatenated(const std::vector<Keys>& pieces, const Place& place) {
  const Keys& first = pieces[0];
  if (std::ranges::count(pieces, first.field, &Keys::field) == std::ssize(pieces)) {
    Vec<Index> cells;
    for (const Keys& piece : pieces) {
      for (std::size_t c = 0; c < piece.cells.size(); ++c) cells.push_back(piece.cells[c]);
    }
    const auto is_alike = [&](const Keys& piece) { return piece.table == first.table && piece.in_set == first.in_set; };
    const bool alike = std::ranges::all_of(pieces, is_alike);
    return {first.field, Indices(std::move(cells)), alike ? first.table : nullptr, alike && first.in_set};
  }
  if (std::ranges::any_of(pieces, [&](const Keys& piece) { return piece.field->arity() != first.field->arity(); }))
    fail(place, "these are not all tuples of one length", "give each the same number of keys");
  std::vector<Keys> parts;
  for (std::size_t p = 0; p < first.field->parts().size(); ++p) {
    std::vector<Keys> places;
    places.reserve(pieces.size());
    for (const Keys& piece : pieces) places.push_back(piece.field->parts()[p].gather(piece.cells));
    parts.push_back(concatenated(places, place));
  }
  const FieldPtr field = parts.empty() ? joined_field(pieces) : tuple_field(parts);
  return {field, Indices::run(0, field->size())};
}

bool is_number(const Placed& piece) {
  const Keys* keys = piece.value.keys();
  return keys == nullptr || !keys->field->is_typed() || keys->field->is_numeric();
}

}  // namespace

Value::Data merged(std::vector<Placed> pieces, std::size_t size, const Place& place) {
  if (std::ranges::any_of(pieces, [](const Placed& piece) { return piece.value.has_variables(); }))
    return merged_expressions(pieces, size, place);
  const auto is_member = [](const Placed& piece) {
    return piece.value.keys() != nullptr && piece.value.keys()->in_set;
  };
  if (pieces.empty() || (std::ranges::all_of(pieces, is_number) && !std::ranges::all_of(pieces, is_member))) {
    Doubles numbers(size);
    for (const auto& [value, cells] : pieces) {
      const Column own = numbers_of(value, place);
      for (std::size_t c = 0; c < cells.size(); ++c) numbers[cells[c]] = own[c];
    }
    return Column(std::move(numbers));
  }
  std::vector<Keys> keys;
  keys.reserve(pieces.size());
  for (const Placed& piece : pieces) keys.push_back(keys_of(piece.value, place));
  return concatenated(keys, place).gather(order_of(pieces, size));
}

Value by_contexts(std::span<const Indices> contexts, const std::function<Value(std::size_t, const Frame&)>& value_in,
                  const Frame& frame, const Place& place) {
  std::vector<Placed> pieces;
  DomainPtr domain;
  for (std::size_t k = 0; k < contexts.size(); ++k) {
    if (contexts[k].empty()) continue;
    if (contexts[k].size() == frame.size) return value_in(k, frame);
    const Value& value = pieces.emplace_back(Placed{value_in(k, frame.gather(contexts[k])), contexts[k]}).value;
    if (value.domain && (!domain || domain->is_positional())) domain = value.domain;
  }
  const std::size_t width = width_of(domain);
  for (Placed& piece : pieces) {
    const Indices own = piece.cells;
    piece.value =
        broadcast(std::move(piece.value), domain, true, {frame.environment, frame.source, own.size(), {}}, place);
    if (width != 1)
      piece.cells = list_of(own.size() * width, [&](std::size_t i) { return own[i / width] * width + i % width; });
  }
  const std::size_t size =
      checked_count(static_cast<double>(frame.size) * static_cast<double>(width), place, "elements");
  return {merged(std::move(pieces), size, place), domain, true, frame.size};
}

Value allowing_ragged(const std::function<Value(const Frame&)>& value_in, const Frame& frame, const Place& place) {
  try {
    return value_in(frame);
  } catch (const Ragged& ragged) {
    if (ragged.frame != &frame) throw Failure(ragged.diagnostic);
    const Indices first = first_positions(frame.size, [&](std::size_t i) { return std::uint64_t{ragged.classes[i]}; });
    const Buckets members(first, frame.size);
    std::vector<Indices> contexts;
    for (std::size_t i = 0; i < frame.size; ++i) {
      if (first[i] == i) contexts.push_back(members.indices(i));
    }
    const auto value_of_class = [&](std::size_t /*k*/, const Frame& part) {
      Value value = allowing_ragged(value_in, part, place);
      if (value.domain) throw Ragged(ragged);  // still a vector, so a function further out has to take it
      return value;
    };
    return by_contexts(contexts, value_of_class, frame, place);
  }
}

Indices complement(const Indices& chosen, std::size_t size) {
  std::size_t next = 0;
  return where(size, [&](std::size_t i) { return next == chosen.size() || chosen[next] != i || (++next, false); });
}

}  // namespace sep::runtime
