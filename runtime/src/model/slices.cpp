#include "model/slices.hpp"

#include "model/environment.hpp"
#include "model/merging.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

std::vector<Keys> places_where(const Domain& domain, const std::vector<bool>& fixed, bool wanted) {
  std::vector<Keys> places = domain.places();
  std::erase_if(places, [&, p = std::size_t{0}](const Keys& /*place*/) mutable { return fixed[p++] != wanted; });
  return places;
}

std::vector<Indices> cells_of(const std::vector<Keys>& places) {
  std::vector<Indices> cells(places.size());
  std::ranges::transform(places, cells.begin(), &Keys::cells);
  return cells;
}

void require_key(const std::string& key, bool is_found, const FieldPtr& known, const Frame& frame, const Place& place) {
  if (SplitEvaluation* split = frame.environment->split()) {
    SplitEvaluation::TypedKey& typed = split->typed_keys[format("{} {}", place.span.begin, key)];
    typed = {place, key, typed.is_found || is_found};
  } else if (!is_found) {
    fail(place, format("there is no key `{}` in this place", shortened(key)),
         format("it has {}", Domain({{known, nullptr}}).describe()));
  }
}

}  // namespace

SliceIndex::SliceIndex(const Domain& domain, const std::vector<bool>& fixed)
    : fixed_(places_where(domain, fixed, true)),
      open_(places_where(domain, fixed, false)),
      index_(cells_of(fixed_)),
      groups_(index_.find(cells_of(fixed_)), domain.size()) {}

DomainPtr SliceIndex::domain_over(const Indices& elements) const {
  std::vector<Keys> places;
  places.reserve(open_.size());
  for (const Keys& open : open_) places.push_back(open.gather(elements));
  return domain_of({places.size() == 1 ? key_field(places[0].field, places[0].cells) : tuple_field(places), nullptr});
}

bool SliceIndex::have_same_keys(std::span<const Index> a, std::span<const Index> b) const {
  return a.data() == b.data() ? a.size() == b.size() : std::ranges::all_of(open_, [&](const Keys& open) {
    return std::ranges::equal(a, b, [&](Index e, Index f) { return open.cells[e] == open.cells[f]; });
  });
}

Value SliceIndex::slice(const Value& target, std::span<const Value> keys, const Frame& frame,
                        const Place& place) const {
  const Value& shape = keys[0];
  if (shape.domain)
    fail(place, "this has only some combinations of its keys, so its other indices must be single values beside `:`",
         "run over the combinations with `for (i, j) in ...`");
  std::vector<Indices> members;
  for (std::size_t p = 0; p < keys.size(); ++p) {
    const Keys own = keys_of(keys[p], place);
    members.push_back(find_keys(*fixed_[p].field, *own.field, own.cells));
    // An index may well have no combination, but a key that was typed out is more likely a slip.
    if (!own.in_set && !keys[p].varies)
      require_key(own.field->label(own.cells[0]), members[p][0] != no_index, fixed_[p].field, frame, place);
  }
  const Indices group = index_.find(members);
  const auto elements_of = [&](std::size_t i) {
    return i < group.size() && group[i] != no_index ? groups_[group[i]] : std::span<const Index>();
  };
  const std::span<const Index> first = elements_of(0);
  for (std::size_t i = 1; i < group.size(); ++i) {
    if (have_same_keys(first, elements_of(i))) continue;
    throw Ragged(
        diagnostic_at(place, "this slice has other keys for each value of its index",
                      "use it within a function such as `sum`, or run over the combinations with `for (i, j) in ...`"),
        frame, group);
  }
  const std::size_t stride = target.varies ? target.width() : 0;
  const std::size_t size =
      checked_count(static_cast<double>(group.size()) * static_cast<double>(first.size()), place, "elements");
  const Indices cells = list_of(
      size, [&](std::size_t i) { return i / first.size() * stride + elements_of(i / first.size())[i % first.size()]; });
  return {gather_cells(target, cells, place).data, domain_over(Indices(Vec<Index>(first.begin(), first.end()))),
          shape.varies, shape.contexts};
}

}  // namespace sep::runtime
