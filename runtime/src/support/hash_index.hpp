#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "support/basics.hpp"

namespace sep::runtime {

inline std::uint64_t hash_of(std::uint64_t bits) {
  bits = (bits ^ (bits >> 32U)) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 29U)) * 0xBF58476D1CE4E5B9U;
  return bits ^ (bits >> 32U);
}
inline std::uint64_t hash_of(double number) { return hash_of(std::bit_cast<std::uint64_t>(number + 0.0)); }
inline std::uint64_t hash_of(std::string_view text) { return std::hash<std::string_view>()(text); }

/// Finds the first position at which a key stands. It stores positions only: `key_at(position)` gives the keys.
class HashIndex {
 public:
  explicit HashIndex(std::size_t capacity = 0) : slots_(std::bit_ceil(2 * capacity + 1), no_index) {}

  /// The earlier position with the same key, or else `position` itself, which is then recorded.
  template <class KeyAt>
  Index insert(std::size_t position, KeyAt key_at) {
    Index& slot = slots_[slot_of(key_at(position), key_at)];
    if (slot == no_index) slot = to_index(position);
    return slot;
  }

  template <class Key, class KeyAt>
  [[nodiscard]] Index find(Key key, KeyAt key_at) const {
    return slots_[slot_of(key, key_at)];
  }

 private:
  template <class Key, class KeyAt>
  [[nodiscard]] std::size_t slot_of(Key key, KeyAt key_at) const {
    std::size_t slot = hash_of(key) & (slots_.size() - 1);
    while (slots_[slot] != no_index && key_at(slots_[slot]) != key) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  Vec<Index> slots_;
};

/// For each of `size` keys, the first position with the same key.
template <class KeyAt>
Indices first_positions(std::size_t size, KeyAt key_at) {
  HashIndex index(size);
  return list_of(size, [&](std::size_t i) { return index.insert(i, key_at); });
}

}  // namespace sep::runtime
