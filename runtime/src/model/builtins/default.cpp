#include <array>

#include "model/builtins/builtins.hpp"
#include "model/environment.hpp"
#include "model/merging.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The cells of `found` that hold something. A cell that is not empty counts, even if it is no number.
Indices filled_cells(const Value& found, const Column& absent) {
  const Keys* keys = found.keys();
  const bool may_be_empty =
      keys != nullptr && keys->field->is_typed() && !keys->field->is_numeric() && keys->field->parts().empty();
  const Texts* texts = may_be_empty ? keys->field->texts() : nullptr;
  return where(found.cells(), [&](std::size_t cell) {
    return absent[cell] == 0 && (texts == nullptr || !(*texts)[keys->cells[cell]].empty());
  });
}

Value some_cells(const Value& value, const Indices& cells, const Place& place) {
  return {gather_cells(value, cells, place).data, list_domain(cells.size())};
}

}  // namespace

Value look_for(const Node& node, const Frame& frame, Absence* absence) {
  const Node& own = ungrouped(node);
  if (absence == nullptr) return evaluate(node, frame);
  if (own.kind == Kind::index) {
    const Environment::Descent descent(*frame.environment, frame.at(own));
    return subscript(evaluate(own.children[0], frame), own, frame, absence);
  }
  if (own.kind == Kind::field) {
    const Value rows = look_for(own.children[0], frame, absence);
    return absence->is_total ? rows : column_of(rows, own, frame);
  }
  const std::string name = own.kind == Kind::call && !frame.environment->knows(own.text) ? folded(own.text) : "";
  if ((name != "prev" && name != "next") || own.children.size() > 2) return evaluate(node, frame);
  return step_in_set({own, frame}, name == "prev" ? -1 : 1, absence);
}

Value call_default(const Call& call) {
  const Place place = call.place();
  reduce_ahead(call.node, call.frame);
  Absence absence;
  Value found = look_for(call.node.children[0], call.frame, &absence);
  if (found.cells() == 0) return found;
  const Column absent =
      absence.is_total ? 1 : numbers_of(broadcast(absence.mask, found.domain, found.varies, call.frame, place), place);
  call.frame.environment->note_look_up(call.frame.at(call.node.children[0]), absent.any(is_zero));
  const Indices filled = filled_cells(found, absent);
  if (!found.domain && found.varies) {
    const auto branch = [&](std::size_t k, const Frame& part) {
      if (k == 1) return evaluate(call.node.children[1], part);
      return call.frame.environment->known_members(
          {gather_cells(found, filled, place).data, nullptr, true, filled.size()}, place);
    };
    return by_contexts(std::array{filled, complement(filled, found.cells())}, branch, call.frame, place);
  }
  if (filled.size() == found.cells()) return call.frame.environment->known_members(std::move(found), place);
  const Column flags = sum_by_owner(1, filled, found.cells());
  std::array sides{found, found.with(flags), call.argument(1)};
  align(sides, call.frame, place);
  const Indices kept = where(
      sides[0].cells(), [is_filled = numbers_of(sides[1], place)](std::size_t cell) { return is_filled[cell] != 0; });
  const Indices rest = complement(kept, sides[0].cells());
  if (kept.empty()) return sides[2];
  return sides[0].with(merged({{call.frame.environment->known_members(some_cells(sides[0], kept, place), place), kept},
                               {some_cells(sides[2], rest, place), rest}},
                              sides[0].cells(), place));
}

}  // namespace sep::runtime
