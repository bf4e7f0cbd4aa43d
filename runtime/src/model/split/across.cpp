#include "model/split/across.hpp"

#include "model/builtins/builtins.hpp"
#include "model/environment.hpp"
#include "model/join.hpp"
#include "model/merging.hpp"
#include "solvers/parcel.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

using Fold = solvers::Ranks::Fold;

solvers::Ranks& ranks_of(const Frame& frame) { return frame.environment->split()->ranks; }

/// Ranks that have come to one `sum` by other calls of a `def`, or for other indices, are not at the same step.
std::size_t label_of_step(const Node& node, const Frame& frame) {
  std::uint64_t label = node.span.begin;
  const auto stir = [&](std::uint64_t bits) { label = hash_of(label + bits); };
  for (const Place& call : frame.environment->def_calls()) stir(call.span.begin);
  for (const Binding& index : frame.bindings) {
    const Value& value = index.value;
    if (!value.varies || value.domain || value.has_variables() ||
        !mentions(node, [&](std::string_view name) { return name == index.name; }))
      continue;
    const Keys keys = keys_of(value, {});
    for (std::size_t k = 0; k < keys.cells.size(); ++k) stir(hash_of(keys.field->label(keys.cells[k])));
  }
  return label;
}

void reduce_at(const Node& node, const Frame& frame, std::span<double> values, Fold fold) try {
  ranks_of(frame).reduce(values, fold, label_of_step(node, frame));
} catch (const solvers::RanksOutOfStep&) {
  throw OutOfStepAt(frame.at(node));
}

Value own_share(Value (*reduce)(const Call&), const Node& node, const Frame& frame) {
  return allowing_ragged([&](const Frame& part) { return reduce({node, part}); }, frame, frame.at(node));
}

Value summed_across(Value (*reduce)(const Call&), const Node& node, const Frame& frame) {
  const Place place = frame.at(node);
  const Value own = own_share(reduce, node, frame);
  Separable terms = separable_of(own, place);
  Doubles sums = terms.constant.expand(terms.cells);
  // A rank may have no term, and still its sum must be of the same kind as the others'.
  sums.push_back(own.has_variables() ? 1 : 0);
  reduce_at(node, frame, sums, Fold::sum);
  const bool has_variables = sums.back() > 0;
  sums.pop_back();
  terms.constant = Column(std::move(sums));
  return has_variables ? own.with(std::move(terms)) : defined(own, terms.constant, frame, place);
}

[[noreturn]] void fail_empty(const Node& node, const Frame& frame, const Value& shape, std::size_t cell) {
  fail(frame.at(node), format("`{}` has nothing to go by{}", node.text, frame.locate(shape, cell)),
       "check the set and its filter");
}

Value count_across(const Node& node, const Frame& frame) {
  Value counts = summed_across(call_count, node, frame);
  const Index empty = numbers_of(counts, frame.at(node)).find(is_zero);
  if (empty != no_index && counts.cells() > 0) fail_empty(node, frame, counts, empty);
  return counts;
}

Value extreme_across(const Node& node, const Frame& frame, double way) {
  count_across(node, frame);
  const Value own = own_share(way > 0 ? call_max : call_min, node, frame);
  Doubles largest = (numbers_of(own, frame.at(node)) * way).expand(own.cells());
  reduce_at(node, frame, largest, Fold::max);
  return own.with(Column(std::move(largest)) * way);
}

/// One place of every rank's members, one rank after another.
Keys gathered_keys(const Keys& own, solvers::Ranks& ranks) {
  solvers::ParcelWriter out;
  for (std::size_t k = 0; k < own.cells.size(); ++k) {
    out.put(own.field->numbers()[own.cells[k]]);
    out.put_text(own.field->label(own.cells[k]));
  }
  Texts texts;
  Doubles numbers;
  for (const std::string& parcel : ranks.all_gather(out.take())) {
    for (solvers::ParcelReader in(parcel); !in.done(); texts.push_back(in.text()))
      numbers.push_back(in.value<double>());
  }
  const Indices all = Indices::run(0, numbers.size());
  const bool is_numeric = ranks.all(own.field->is_numeric());
  if (!ranks.any(own.field->is_typed())) return {number_field(Column(std::move(numbers)), all.size()), all};
  return {typed_field(std::move(texts), Column(std::move(numbers)), is_numeric), all};
}

}  // namespace

bool spans_ranks(const Node& node, const Frame& frame) {
  const SplitEvaluation* split = frame.environment->split();
  return split != nullptr && split->locality.spans_ranks(node);
}

Value reduce_across(const Node& call, const Frame& frame) {
  std::map<const Node*, Value>& known = frame.environment->split()->known;
  if (known.contains(&call)) return known.at(&call);
  const std::string name = folded(call.text);
  Value value = name == "min" || name == "max" ? extreme_across(call, frame, name == "max" ? 1 : -1)
                                               : summed_across(name == "count" ? call_count
                                                               : name == "dot" ? call_dot
                                                                               : call_sum,
                                                               call, frame);
  if (name == "mean") value = divide(std::move(value), count_across(call, frame), frame, frame.at(call));
  if (!value.has_variables() && !mentions(call, [&](std::string_view index) { return frame.find(index) != nullptr; }))
    known.emplace(&call, value);
  return value;
}

void reduce_ahead(const Node& choice, const Frame& frame) {
  const SplitEvaluation* split = frame.environment->split();
  if (split == nullptr) return;
  lang::walk(choice, [&](const Node& node) {
    if (split->locality.is_fixed_total(node)) evaluate(node, frame.invariant());
  });
}

void require_typed_keys(SplitEvaluation& split) {
  solvers::ParcelWriter out;
  for (const auto& [typed, known] : split.typed_keys) {
    if (known.is_found) out.put_text(typed);
  }
  auto typed_keys = std::exchange(split.typed_keys, {});
  for (const std::string& parcel : split.ranks.all_gather(out.take())) {
    for (solvers::ParcelReader in(parcel); !in.done();) typed_keys.erase(std::string(in.text()));
  }
  for (const auto& [typed, known] : typed_keys)
    fail(known.place, format("there is no key `{}` in this place", shortened(known.key)), "spell it as the table does");
}

Set set_from(const Value& value, const Node& source, const Frame& frame) {
  Set own = set_of(value, frame.at(source));
  const SplitEvaluation* split = frame.environment->split();
  if (split == nullptr || !split->locality.is_union(ungrouped(source))) return own;
  if (own.table) fail_union(frame.at(source), "this set of a table's rows depends on all the split rows");
  reduce_at(source, frame, {}, Fold::sum);
  std::vector<Keys> places = Domain({own}).places();
  for (Keys& place : places) place = gathered_keys(place, split->ranks);
  const Keys all = places.size() == 1 ? places[0] : Keys{tuple_field(places), places[0].cells};
  return set_of({all, list_domain(all.cells.size())}, frame.at(source));
}

}  // namespace sep::runtime
