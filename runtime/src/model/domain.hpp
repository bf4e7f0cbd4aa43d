#pragma once

#include "support/tuple_index.hpp"
#include "tables/table.hpp"

namespace sep::runtime {

/// Distinct keys in a fixed order.
struct Set {
  FieldPtr keys;
  TablePtr table;  ///< if the members are a table's rows

  [[nodiscard]] std::size_t size() const { return keys->size(); }
  [[nodiscard]] Keys members(Indices positions) const { return {keys, std::move(positions), table, true}; }
};

/// What the elements of a vector are known by: tuples from one or more sets.
class Domain {
 public:
  /// Every tuple, with the last set varying fastest. A `positional` domain, such as a list's, fits any of its size.
  explicit Domain(std::vector<Set> sets, bool positional = false);
  /// Only the tuples listed: `positions[d]` has each one's member of `sets[d]`.
  Domain(std::vector<Set> sets, std::vector<Indices> positions);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<Set>& sets() const { return sets_; }
  [[nodiscard]] bool is_positional() const { return positional_; }
  [[nodiscard]] bool is_product() const { return positions_.empty(); }

  /// Each element's member of set `dimension`.
  [[nodiscard]] Indices positions(std::size_t dimension) const;
  /// The element for each tuple of members, or `no_index`.
  [[nodiscard]] Indices find(const std::vector<Indices>& members) const;
  /// Each element's key in every place, with a set of tuples taking several places.
  [[nodiscard]] std::vector<Keys> places() const;
  [[nodiscard]] std::size_t arity() const;
  [[nodiscard]] std::string key(std::size_t element, std::size_t dimension) const;
  /// The keys joined by commas.
  [[nodiscard]] std::string label(std::size_t element) const;
  /// Such as "4 elements, 1 to 4".
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] Index position(std::size_t element, std::size_t dimension) const;

  std::vector<Set> sets_;
  std::vector<Indices> positions_;
  std::size_t size_ = 1;
  bool positional_ = false;
  Lazy<TupleIndex> index_;
};

using DomainPtr = std::shared_ptr<const Domain>;

inline std::size_t width_of(const DomainPtr& domain) { return domain ? domain->size() : 1; }

DomainPtr domain_of(Set set, bool positional = false);

/// Every element of `outer` with every element of `inner`. Either may be null.
DomainPtr product_of(const DomainPtr& outer, const DomainPtr& inner);

/// For each element of `to`, the element of `from` that stands for it; nothing if they do not match.
std::optional<Indices> correspondence(const Domain& from, const Domain& to);

/// Where each of `cells` is among `keys`, or `no_index`.
Indices find_keys(const Field& keys, const Field& field, const Indices& cells);

/// Whether two fields' cells are compared as numbers, rather than as text.
inline bool compare_as_numbers(const Field& a, const Field& b) {
  return !a.is_typed() || !b.is_typed() || (a.is_numeric() && b.is_numeric());
}

}  // namespace sep::runtime
