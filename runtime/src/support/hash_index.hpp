#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "support/basics.hpp"

namespace sep::runtime {

inline std::uint64_t hash_of(std::uint64_t bits) {
  bits = (bits ^ (bits >> 32U)) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 29U)) * 0xBF58476D1CE4E5B9U;
  return bits ^ (bits >> 32U);
}
inline std::uint64_t hash_of(double number) { return hash_of(std::bit_cast<std::uint64_t>(number + 0.0)); }
/// Keys are short, and the library's call would cost more than its work.
inline std::uint64_t hash_of(std::string_view text) {
  const auto word_at = [&](std::size_t first, auto word) -> std::uint64_t {
    std::memcpy(&word, text.data() + first, sizeof word);
    return word;
  };
  const std::size_t size = text.size();
  std::uint64_t hash = size * 0xD6E8FEB86659FD93U;
  if (size < 4) {
    for (const char c : text) hash = std::rotl(hash, 8) ^ static_cast<unsigned char>(c);
    return hash_of(hash);
  }
  if (size < 8) return hash_of(hash ^ word_at(0, std::uint32_t{}) ^ word_at(size - 4, std::uint32_t{}) << 32U);
  for (std::size_t first = 0; first + 8 < size; first += 8) hash = hash_of(hash ^ word_at(first, hash));
  return hash_of(hash ^ word_at(size - 8, hash));
}

/// Finds the first position at which a key stands. It stores positions, and `key_at(position)` gives the keys. Beside
/// each is a part of its hash, so that a search hardly ever has to fetch another key than its own.
class HashIndex {
 public:
  explicit HashIndex(std::size_t capacity = 0)
      : slots_(std::bit_ceil(capacity + capacity / 2 + 1), Slot{no_index, 0}) {}

  /// The earlier position with the same key, or else `position` itself, which is then recorded.
  template <class KeyAt>
  Index insert(std::size_t position, KeyAt key_at) {
    return insert(position, hash_of(key_at(position)), key_at);
  }

  /// Inserts the positions below `size` in order, and gives `take` what `insert` returns for each. It grows as needed.
  template <class KeyAt, class Take>
  void insert_all(std::size_t size, KeyAt key_at, Take take) {
    // A large table is out of the cache, so the slots of a batch are fetched side by side.
    std::array<std::uint64_t, 32> hashes{};
    for (std::size_t first = 0; first < size; first += hashes.size()) {
      const std::size_t count = std::min(hashes.size(), size - first);
      // Keys that have all differed so far will most likely go on so.
      if (3 * (filled_ + count) > 2 * slots_.size())
        grow(filled_ == first && first > 1'000 ? size : 4 * (filled_ + count));
      for (std::size_t k = 0; k < count; ++k) {
        hashes[k] = hash_of(key_at(first + k));
        __builtin_prefetch(&slots_[mark_of(hashes[k]) & (slots_.size() - 1)]);
      }
      for (std::size_t k = 0; k < count; ++k) take(first + k, insert(first + k, hashes[k], key_at));
    }
  }

  template <class Key, class KeyAt>
  [[nodiscard]] Index find(Key key, KeyAt key_at) const {
    return slots_[slot_of(key, hash_of(key), key_at)].position;
  }

 private:
  struct Slot {
    Index position;
    std::uint32_t mark;
  };

  static std::uint32_t mark_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash >> 32U); }

  template <class KeyAt>
  Index insert(std::size_t position, std::uint64_t hash, KeyAt key_at) {
    Slot& slot = slots_[slot_of(key_at(position), hash, key_at)];
    if (slot.position != no_index) return slot.position;
    ++filled_;
    return (slot = {to_index(position), mark_of(hash)}).position;
  }

  void grow(std::size_t capacity) {
    for (const Slot& entry : std::exchange(slots_, HashIndex(capacity).slots_)) {
      std::size_t slot = entry.mark & (slots_.size() - 1);
      while (entry.position != no_index && slots_[slot].position != no_index) slot = (slot + 1) & (slots_.size() - 1);
      if (entry.position != no_index) slots_[slot] = entry;
    }
  }

  template <class Key, class KeyAt>
  [[nodiscard]] std::size_t slot_of(Key key, std::uint64_t hash, KeyAt key_at) const {
    std::size_t slot = mark_of(hash) & (slots_.size() - 1);
    while (slots_[slot].position != no_index &&
           (slots_[slot].mark != mark_of(hash) || key_at(slots_[slot].position) != key))
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  Vec<Slot> slots_;
  std::size_t filled_ = 0;
};

/// For each of `size` keys, the first position with the same key.
template <class KeyAt>
Indices first_positions(std::size_t size, KeyAt key_at) {
  Vec<Index> first(size);
  HashIndex().insert_all(size, key_at, [&](std::size_t i, Index earliest) { first[i] = earliest; });
  return Indices(std::move(first));
}

}  // namespace sep::runtime
