#include "model/value.hpp"

#include <ranges>

#include "model/composition.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

/// Such as "; only one has `Oak`".
std::string odd_key(const Domain& a, const Domain& b) {
  if (a.is_positional() || b.is_positional() || a.arity() != b.arity()) return "";
  const Indices found = find_keys(*tuple_field(b.places()), *tuple_field(a.places()), Indices::run(0, a.size()));
  const Indices odd = where(found.size(), [&](std::size_t k) { return found[k] == no_index; });
  return odd.empty() ? "" : format("; only one has `{}`", shortened(a.label(odd[0])));
}

[[noreturn]] void fail_mismatch(const Domain& from, const DomainPtr& to, const Place& place) {
  if (!to)
    fail(place, format("one number is needed here, but this has {}", from.describe()),
         "pick one by its index, or add them up with `sum(...)`");
  const bool same_size = from.size() == to->size();
  Failure failure(
      diagnostic_at(place,
                    format("these do not match: one has {}, the other {}{}", to->describe(), from.describe(),
                           same_size ? odd_key(from, *to) : ""),
                    same_size ? "they have other keys; index both explicitly, as in `sum(c[j]*x[j] for j in J)`"
                              : "element by element, both need the same index set, or one must be a single number"));
  failure.provisional = from.is_positional() && to->is_positional();
  throw failure;
}

}  // namespace

const Value* Frame::find(std::string_view name) const {
  for (const Binding& binding : std::views::reverse(bindings)) {
    if (binding.name == name) return &binding.value;
  }
  return nullptr;
}

Frame Frame::gather(const Indices& contexts) const {
  if (contexts.is_all(size)) return *this;
  Frame frame{environment, source, contexts.size(), {}};
  for (const auto& [name, value] : bindings) {
    if (!value.varies) {
      frame.bindings.push_back({name, value});
      continue;
    }
    const std::size_t width = value.width();
    const std::size_t cells =
        checked_count(static_cast<double>(frame.size) * static_cast<double>(width), {}, "elements");
    const auto cell_of = [&](std::size_t i) { return contexts[i / width] * width + i % width; };
    frame.bindings.push_back({name, gather_cells(value, width == 1 ? contexts : list_of(cells, cell_of), {})});
    frame.bindings.back().value.contexts = frame.size;
  }
  return frame;
}

Frame Frame::invariant() const {
  Frame frame{environment, source, 1, {}};
  for (const Binding& binding : bindings) {
    if (!binding.value.varies) frame.bindings.push_back(binding);
  }
  return frame;
}

std::string Frame::locate(const Value& value, std::size_t cell) const {
  std::vector<std::string> clues;
  if (value.cells() == 0) return "";
  for (const auto& [name, bound] : bindings) {
    const Keys* keys = bound.keys();
    if (!value.varies || !bound.varies || bound.domain || keys == nullptr || name.empty()) continue;
    clues.push_back(format("{} = {}", name, shortened(keys->field->label(keys->cells[cell / value.width()]))));
  }
  const std::string element =
      value.domain ? format(" at element {}", shortened(value.domain->label(cell % value.width()))) : "";
  return clues.empty() ? element : format("{} where {}", element, listed(clues));
}

Value value_of(const Set& set) { return {set.members(Indices::run(0, set.size())), domain_of(set)}; }

Value text_value(std::string_view text) {
  Texts texts;
  texts.push_back(text);
  return {Keys{text_field(std::move(texts)), Indices::run(0, 1), nullptr}};
}

Value gather_cells(const Value& value, const Indices& cells, const Place& place) {
  if (const Keys* keys = value.keys()) return value.with(keys->gather(cells));
  if (const auto* numbers = std::get_if<Column>(&value.data)) return value.with(numbers->gather(cells));
  return value.with(std::get<Separable>(value.data).gather(cells, place));
}

Value broadcast(Value value, const DomainPtr& domain, bool varies, const Frame& frame, const Place& place) {
  if (value.domain == domain && value.varies == varies) return value;
  const std::size_t width = width_of(domain);
  const std::size_t contexts = varies ? frame.size : 1;
  const std::size_t cells =
      checked_count(static_cast<double>(contexts) * static_cast<double>(width), place, "elements");
  std::optional<Indices> elements = Indices::repeat(0, width);
  if (value.domain) elements = domain ? correspondence(*value.domain, *domain) : std::nullopt;
  if (!elements) fail_mismatch(*value.domain, domain, place);

  const std::size_t stride = value.varies ? value.width() : 0;
  const auto source_of = [&](std::size_t i) { return i / width * stride + (*elements)[i % width]; };
  const Indices from = contexts == 1                              ? *elements
                       : value.cells() == 1                       ? Indices::repeat(0, cells)
                       : value.varies && elements->is_all(stride) ? Indices::run(0, cells)
                                                                  : list_of(cells, source_of);
  if (!from.is_all(value.cells())) value = gather_cells(value, from, place);
  return {std::move(value.data), domain, varies, contexts};
}

void align(std::span<Value> values, const Frame& frame, const Place& place) {
  DomainPtr domain;
  bool varies = false;
  for (const Value& value : values) {
    if (value.domain && (!domain || (domain->is_positional() && !value.domain->is_positional()))) domain = value.domain;
    varies = varies || value.varies;
  }
  for (Value& value : values) value = broadcast(std::move(value), domain, varies, frame, place);
}

Column numbers_of(const Value& value, const Place& place) {
  if (const auto* numbers = std::get_if<Column>(&value.data)) return *numbers;
  if (const Keys* keys = value.keys()) {
    Column numbers = keys->field->numbers().gather(keys->cells);
    if (keys->field->is_typed() && keys->field->is_numeric()) return numbers;  // reading has checked every cell
    const Index bad = keys->cells.empty() ? no_index : numbers.find(is_nan);
    if (bad != no_index && value.is_table())
      fail(place,
           format("a number is needed here, but this is a whole table, whose rows have keys such as `{}`",
                  shortened(keys->field->label(bad))),
           "name a column, as in `t.cost`; for the cells of a wide table write `t[I, J]` or `t[t, columns(t)]`");
    if (bad != no_index) keys->field->fail_not_number(keys->cells[bad], place);
    return numbers;
  }
  if (auto constants = constants_of(std::get<Separable>(value.data))) return *constants;
  fail(place, "this holds a variable, but its value is needed before the solve",
       "use only numbers and parameters here; a bound that holds a variable is written as a constraint");
}

Separable separable_of(Value value, const Place& place) {
  if (auto* expression = std::get_if<Separable>(&value.data)) return std::move(*expression);
  return {value.cells(), numbers_of(value, place), {}};
}

Keys keys_of(const Value& value, const Place& place) {
  if (const Keys* keys = value.keys()) return *keys;
  return {number_field(numbers_of(value, place), value.cells()), Indices::run(0, value.cells()), nullptr};
}

Set set_of(const Value& value, const Place& place) {
  if (value.varies) {
    fail(place, "this set changes with an outer index",
         "use a range such as `1..t`, or a fixed set with a filter: `for j in J if ...`");
  }
  if (!value.domain)
    fail(place, "a set is needed here, but this is a single value", "write a range such as `1..n`, a list, or a table");
  if (value.has_variables())
    fail(place, "a set is needed here, but this holds variables", "use the set that they are declared over");
  const Keys keys = keys_of(value, place);
  const Set& own = value.domain->sets()[0];
  if (keys.field == own.keys && value.domain->sets().size() == 1 && keys.cells.is_all(own.size())) return own;
  require_filled(*keys.field, keys.cells, place);
  const Indices distinct = distinct_cells(*keys.field, keys.cells).cells;
  if (!keys.table) return {key_field(keys.field, distinct), nullptr};
  const auto rows = std::make_shared<const Table>(keys.table->picked(distinct));
  return {rows->keys, rows};
}

}  // namespace sep::runtime
