#include "model/domain.hpp"

#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

bool has_missing(const Indices& found) {
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i] == no_index) return true;
  }
  return false;
}

bool same_shape(const Domain& a, const Domain& b) {
  return a.sets().size() == 1 || b.sets().size() == 1 ||
         std::ranges::equal(a.sets(), b.sets(), {}, &Set::size, &Set::size);
}

}  // namespace

Domain::Domain(std::vector<Set> sets, bool positional) : sets_(std::move(sets)), positional_(positional) {
  for (const Set& set : sets_) size_ *= set.size();
}

Domain::Domain(std::vector<Set> sets, std::vector<Indices> positions)
    : sets_(std::move(sets)), positions_(std::move(positions)), size_(positions_[0].size()) {}

Index Domain::position(std::size_t element, std::size_t dimension) const {
  if (!is_product()) return positions_[dimension][element];
  for (std::size_t d = sets_.size() - 1; d > dimension; --d) element /= sets_[d].size();
  return to_index(element % sets_[dimension].size());
}

Indices Domain::positions(std::size_t dimension) const {
  if (!is_product()) return positions_[dimension];
  if (sets_.size() == 1) return Indices::run(0, size_);
  return list_of(size_, [&](std::size_t element) { return position(element, dimension); });
}

Indices Domain::find(const std::vector<Indices>& members) const {
  if (is_product() && members.size() == 1) return members[0];
  if (is_product()) {
    return list_of(members[0].size(), [&](std::size_t i) {
      std::size_t element = 0;
      for (std::size_t d = 0; d < members.size(); ++d) {
        if (members[d][i] == no_index) return no_index;
        element = element * sets_[d].size() + members[d][i];
      }
      return to_index(element);
    });
  }
  return index_.get([&] { return TupleIndex(positions_); }).find(members);
}

std::vector<Keys> Domain::places() const {
  std::vector<Keys> all;
  for (std::size_t d = 0; d < sets_.size(); ++d) {
    const Indices members = positions(d);
    if (sets_[d].keys->parts().empty()) all.push_back(sets_[d].members(members));
    for (const Keys& part : sets_[d].keys->parts()) all.push_back(part.gather(members));
  }
  return all;
}

std::size_t Domain::arity() const {
  std::size_t count = 0;
  for (const Set& set : sets_) count += set.keys->arity();
  return count;
}

std::string Domain::key(std::size_t element, std::size_t dimension) const {
  return sets_[dimension].keys->label(position(element, dimension));
}

std::string Domain::label(std::size_t element) const {
  std::string text = key(element, 0);
  for (std::size_t d = 1; d < sets_.size(); ++d) text += "," + key(element, d);
  return text;
}

std::string Domain::describe() const {
  if (size_ == 0 || (positional_ && sets_.size() == 1)) return counted(size_, "element");
  return format("{} ({} to {})", counted(size_, "element"), shortened(label(0)), shortened(label(size_ - 1)));
}

DomainPtr domain_of(Set set, bool positional) {
  return std::make_shared<Domain>(std::vector{std::move(set)}, positional);
}

DomainPtr product_of(const DomainPtr& outer, const DomainPtr& inner) {
  if (!outer || !inner) return outer ? outer : inner;
  std::vector<Set> sets = outer->sets();
  sets.insert(sets.end(), inner->sets().begin(), inner->sets().end());
  if (outer->is_product() && inner->is_product()) {
    return std::make_shared<Domain>(std::move(sets), outer->is_positional() && inner->is_positional());
  }
  const std::size_t size = outer->size() * inner->size();
  const Indices slow = list_of(size, [&](std::size_t i) { return i / inner->size(); });
  const Indices fast = list_of(size, [&](std::size_t i) { return i % inner->size(); });
  std::vector<Indices> positions;
  for (std::size_t d = 0; d < outer->sets().size(); ++d) positions.push_back(outer->positions(d).gather(slow));
  for (std::size_t d = 0; d < inner->sets().size(); ++d) positions.push_back(inner->positions(d).gather(fast));
  return std::make_shared<Domain>(std::move(sets), std::move(positions));
}

Indices find_keys(const Field& keys, const Field& field, const Indices& cells) {
  if (&keys == &field) return cells;
  if (!keys.parts().empty() && keys.arity() == field.arity()) {
    std::vector<Indices> members;
    for (std::size_t p = 0; p < keys.arity(); ++p)
      members.push_back(
          find_keys(*keys.parts()[p].field, *field.parts()[p].field, field.parts()[p].cells.gather(cells)));
    return find_tuples(keys, members);
  }
  // Many cells of a small field are looked up once each.
  if (cells.size() > 2 * field.size()) return find_keys(keys, field, Indices::run(0, field.size())).gather(cells);
  const std::optional<double> start = field.range_start();
  if (start && start == keys.range_start() && field.size() <= keys.size()) return cells;
  if (start) return list_of(cells.size(), [&](std::size_t i) { return keys.find(*start + cells[i]); });
  if (compare_as_numbers(keys, field)) {
    return list_of(cells.size(),
                   [&, &numbers = field.numbers()](std::size_t i) { return keys.find(numbers[cells[i]]); });
  }
  return list_of(cells.size(), [&, &texts = *field.texts()](std::size_t i) { return keys.find(texts[cells[i]]); });
}

std::optional<Indices> correspondence(const Domain& from, const Domain& to) {
  if (from.size() != to.size()) return std::nullopt;
  const bool by_position = from.is_positional() || to.is_positional();
  if (&from == &to || (by_position && same_shape(from, to))) return Indices::run(0, to.size());
  if (by_position || from.arity() != to.arity()) return std::nullopt;
  const auto arity_of = [](const Set& set) { return set.keys->arity(); };
  if (!std::ranges::equal(from.sets(), to.sets(), {}, arity_of, arity_of)) {
    Indices found = find_keys(*tuple_field(from.places()), *tuple_field(to.places()), Indices::run(0, to.size()));
    return has_missing(found) ? std::nullopt : std::optional(std::move(found));
  }
  std::vector<Indices> members;
  for (std::size_t d = 0; d < to.sets().size(); ++d) {
    members.push_back(find_keys(*from.sets()[d].keys, *to.sets()[d].keys, to.positions(d)));
  }
  Indices found = from.find(members);
  if (!found.is_all(to.size()) && has_missing(found)) return std::nullopt;
  return found;
}

}  // namespace sep::runtime
