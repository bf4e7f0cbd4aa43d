#pragma once

// Where an expression's cells are, when each rank has only its own rows of the split tables. The values of a `split`
// column are called owners. A value is common, and then the same on every rank, unless it runs over own keys or varies
// with an index that does.

#include <algorithm>
#include <span>

#include "model/statement.hpp"

namespace sep::runtime {

/// One place of a key.
struct KeyRole {
  bool is_own = false;               ///< each rank has other keys here
  bool is_owner = false;             ///< they are owners
  const Statement* table = nullptr;  ///< the split table whose whole key this place is part of
  bool is_ragged = false;            ///< they are what one owner has, which differs between owners
  bool is_position = false;          ///< they count through a list of own members
  bool is_interleaved = false;       ///< in the whole of that list, the ranks take turns

  bool operator==(const KeyRole&) const = default;
};
using KeyRoles = std::vector<KeyRole>;

struct Footprint {
  KeyRoles axes;                    ///< what its elements are known by; a common vector's may be missing
  KeyRoles keys{KeyRole{}};         ///< its cells, as keys
  const Statement* rows = nullptr;  ///< the split table, if the cells are its rows
  bool varies = false;              ///< with some index
  bool has_own_variables = false;
  bool has_common_variables = false;  ///< totals count as such
  bool has_totals = false;            ///< sums of variables over all ranks, of which each has only its own terms

  [[nodiscard]] bool is_own() const { return std::ranges::any_of(axes, &KeyRole::is_own); }
  [[nodiscard]] bool has_own_keys() const { return std::ranges::any_of(keys, &KeyRole::is_own); }
  [[nodiscard]] bool has_variables() const { return has_own_variables || has_common_variables; }
  /// Whether each cell, as a key, occurs on one rank only.
  [[nodiscard]] bool tells_rank() const {
    return std::ranges::any_of(keys, [](const KeyRole& key) { return key.is_owner || key.table != nullptr; });
  }
  [[nodiscard]] bool is_one_owner() const { return axes.empty() && keys.size() == 1 && keys[0].is_owner; }
  /// Takes on what `other` depends on.
  void absorb(const Footprint& other);
};

/// Throws the failure for something that needs more than one rank has.
[[noreturn]] void fail_ties_parts(const Place& place, std::string_view what, std::string help);

/// The same for a set that cannot be put together from each rank's members.
[[noreturn]] void fail_union(const Place& place, std::string_view what);

/// Fails if cells that belong to one rank need something that no rank has whole.
void require_own_cells(const Footprint& footprint, bool has_own_contexts, const Place& place);

/// Of numbers that are worked out element by element from both.
Footprint elementwise(Footprint a, const Footprint& b, const Place& place);

struct SubscriptFootprint {
  Footprint footprint;
  bool is_slice = false;
  bool is_set = false;  ///< as opposed to a column or a list
};
/// Fails unless the elements are on the rank that asks for them.
Footprint picked_from(const Footprint& target, std::span<const SubscriptFootprint> subscripts, const Place& place);

}  // namespace sep::runtime
