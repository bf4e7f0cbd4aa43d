#pragma once

#include <bit>
#include <cstdint>

#include "support/basics.hpp"

namespace sep::runtime {

/// Numbers by their hash. It grows, and gives back its latest entries. Unlike std::unordered_multimap it is flat, so a
/// million entries are not a million allocations.
class HashStack {
 public:
  /// The latest number with this hash that passes `test`, or `no_index`.
  template <class Test>
  [[nodiscard]] Index find(std::uint64_t hash, Test test) const {
    for (Index k = heads_[bucket_of(hash)]; k != no_index; k = entries_[k].next) {
      if (entries_[k].hash == hash && test(entries_[k].number)) return entries_[k].number;
    }
    return no_index;
  }

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&heads_[bucket_of(hash)]); }

  /// Makes room for so many more.
  void reserve(std::size_t more) {
    const std::size_t wanted = 2 * (entries_.size() + more);
    if (wanted <= heads_.size()) return;
    heads_.assign(std::max(4 * heads_.size(), std::bit_ceil(wanted)), no_index);
    for (std::size_t k = 0; k < entries_.size(); ++k) link(k);
  }

  void push(std::uint64_t hash, Index number) {
    reserve(1);
    entries_.push_back({hash, number, no_index});
    link(entries_.size() - 1);
  }

  /// For numbers that were pushed in rising order.
  void drop_from(std::size_t number) {
    for (; !entries_.empty() && entries_.back().number >= number; entries_.pop_back())
      heads_[bucket_of(entries_.back().hash)] = entries_.back().next;
  }

 private:
  struct Entry {
    std::uint64_t hash;
    Index number, next;
  };

  [[nodiscard]] std::size_t bucket_of(std::uint64_t hash) const { return hash & (heads_.size() - 1); }
  void link(std::size_t k) { entries_[k].next = std::exchange(heads_[bucket_of(entries_[k].hash)], to_index(k)); }

  Vec<Entry> entries_;
  Vec<Index> heads_{no_index};
};

}  // namespace sep::runtime
