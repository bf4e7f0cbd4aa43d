#pragma once

#include <vector>

#include "support/hash_index.hpp"

namespace sep::runtime {

/// One tuple of several position lists, as a hash key.
struct Tuple {
  const std::vector<Indices>* lists;
  std::size_t at;

  bool operator==(const Tuple& other) const {
    for (std::size_t d = 0; d < lists->size(); ++d) {
      if ((*lists)[d][at] != (*other.lists)[d][other.at]) return false;
    }
    return true;
  }
  friend std::uint64_t hash_of(const Tuple& tuple) {
    std::uint64_t hash = 0;
    for (const Indices& list : *tuple.lists) hash = runtime::hash_of(hash + list[tuple.at] + 1);
    return hash;
  }
};

/// For each tuple of the `lists`, which have one length, the position of the first that equals it.
inline Indices first_tuples(const std::vector<Indices>& lists) {
  return first_positions(lists[0].size(), [&](std::size_t i) { return Tuple{&lists, i}; });
}

/// Finds tuples of positions among a fixed list of them.
class TupleIndex {
 public:
  explicit TupleIndex(std::vector<Indices> lists) : lists_(std::move(lists)), index_(lists_[0].size()) {
    for (std::size_t i = 0; i < lists_[0].size(); ++i)
      index_.insert(i, [&](std::size_t k) { return Tuple{&lists_, k}; });
  }

  /// The first position of each of the `wanted` tuples, or `no_index`.
  [[nodiscard]] Indices find(const std::vector<Indices>& wanted) const {
    return list_of(wanted[0].size(), [&](std::size_t i) {
      return index_.find(Tuple{&wanted, i}, [&](std::size_t k) { return Tuple{&lists_, k}; });
    });
  }

 private:
  std::vector<Indices> lists_;
  HashIndex index_;
};

}  // namespace sep::runtime
