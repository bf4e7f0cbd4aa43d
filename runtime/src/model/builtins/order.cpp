// Every set is ordered: a table by its rows, a list as written.

#include <array>

#include "model/builtins/builtins.hpp"
#include "model/environment.hpp"
#include "support/words.hpp"
#include "tables/totals/labels.hpp"

namespace sep::runtime {
namespace {

Value end_of(const Call& call, bool last) {
  const Node& argument = call.node.children[0];
  const Value vector =
      argument.kind == Kind::generator ? evaluate_comprehension(argument, call.frame) : call.argument(0);
  if (!vector.domain)
    fail(call.place(), format("`{}` takes a set, but this is a single value", call.node.text),
         format("name the set that the index runs over, as in `t = {}(T)`", call.node.text));
  const std::size_t width = vector.width();
  if (width == 0 && call.frame.size > 0)
    fail(call.place(), format("this is empty, so it has no {} member", last ? "last" : "first"),
         "check the set and its filter");
  const std::size_t contexts = width == 0 ? 0 : vector.contexts;
  const Indices cells = list_of(contexts, [&](std::size_t i) { return i * width + (last ? width - 1 : 0); });
  return {gather_cells(vector, cells, call.place()).data, nullptr, vector.varies || width == 0, contexts};
}

const Keys& members_in(const Value& value, const Call& call) {
  if (value.keys() != nullptr && value.keys()->in_set) return *value.keys();
  fail(call.frame.at(call.node.children[0]), format("`{}` needs an index that runs over a fixed set", call.node.text),
       "bind one with `for t in T`, and filter it with `if`; for a number, write `t - 1` or `t + 1`");
}

[[noreturn]] void fail_off_the_end(const Call& call, const Value& members, std::size_t cell, bool is_before) {
  const Keys& keys = *members.keys();
  const std::string_view index = call.frame.at(call.node.children[0]).text();
  const std::string_view step = call.node.children.size() > 1 ? call.frame.at(call.node.children[1]).text() : "1";
  const std::string filter = is_before ? format("position({}) > {}", index, step)
                                       : format("position({}) + {} <= {}", index, step, keys.field->size());
  fail(call.place(),
       format("this steps off the {} of its set where {} = {}", is_before ? "start" : "end", index,
              shortened(keys.field->label(keys.cells[cell]))),
       call.frame.environment->variables().is_in_recursion()
           ? format("write `(if {} then ... else 0)`, or put `default(..., 0)` around the look-up", filter)
           : format("add the filter `if {0}`, or write `(if {0} then ... else 0)`", filter));
}

}  // namespace

Value step_in_set(const Call& call, int way, Absence* absence) {
  std::array sides{look_for(call.node.children[0], call.frame, absence),
                   call.node.children.size() > 1 ? call.argument(1) : Value{Column(1)}};
  align(sides, call.frame, call.place());
  const Keys& keys = members_in(sides[0], call);
  const Column steps = numbers_of(sides[1], call.place());
  if (steps.any([](double step) { return step != std::floor(step); }))
    fail(call.place(), format("`{}` takes a whole number of steps", call.node.text), "round it");
  const Indices found = list_of(keys.cells.size(), [&](std::size_t i) {
    const double position = keys.cells[i] + way * steps[i];
    if (position >= 0 && position < static_cast<double>(keys.field->size())) return static_cast<Index>(position);
    if (absence == nullptr) fail_off_the_end(call, sides[0], i, position < 0);
    return no_index;
  });
  if (absence == nullptr) return sides[0].with(Keys{keys.field, found, keys.table, true});
  absence->add(sides[0], found, call.frame, call.place());
  return sides[0].with(Keys{
      keys.field, list_of(found.size(), [&](std::size_t i) { return found[i] != no_index ? found[i] : keys.cells[i]; }),
      keys.table, true});
}

Value call_first(const Call& call) { return end_of(call, false); }
Value call_last(const Call& call) { return end_of(call, true); }
Value call_prev(const Call& call) { return step_in_set(call, -1, nullptr); }
Value call_next(const Call& call) { return step_in_set(call, 1, nullptr); }

Value call_position(const Call& call) {
  const Value members = call.argument(0);
  const Indices& cells = members_in(members, call).cells;
  return members.with(tabulate(cells.size(), [&](std::size_t i) { return cells[i] + 1.0; }));
}

Value call_columns(const Call& call) {
  const Value table = call.argument(0);
  if (!table.is_table())
    fail(call.place(), "`columns` takes a table", "declare one with `table t = \"file.csv\" key name`");
  const Set headers = call.frame.environment->matrix(table.keys()->table, call.place()).domain->sets()[1];
  const std::string last = headers.size() > 2 ? headers.keys->label(headers.size() - 1) : "";
  if (wording_of(last) == Wording::summary) {
    call.frame.environment->warn_once(diagnostic_at(
        call.place(), format("the column `{}` looks like a total, but is one of these", last),
        format("leave it out with a filter, as in `for c in {} if c != \"{}\"`", call.place().text(), last),
        Severity::warning));
  }
  return value_of(headers);
}

}  // namespace sep::runtime
