#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

namespace sep::solvers {

void* allocate_bulk(std::size_t bytes);
void free_bulk(void* memory, std::size_t bytes) noexcept;

/// Leaves new elements uninitialised. Long arrays start on a cache line, so that no vector load spans two. Very long
/// ones are put on huge pages: at a million variables, the first touch of small pages costs as much as the solve.
template <class T>
struct BulkAllocator {
  using value_type = T;

  BulkAllocator() = default;
  template <class U>
  explicit BulkAllocator(const BulkAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_bulk(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_bulk(memory, count * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BulkAllocator&) const = default;
};

/// `Vec<T>(n)` is uninitialised; `Vec<T>(n, value)` is filled.
template <class T>
using Vec = std::vector<T, BulkAllocator<T>>;
using Doubles = Vec<double>;

using Index = std::uint32_t;
inline constexpr Index no_index = UINT32_MAX;

inline Index to_index(std::size_t value) { return static_cast<Index>(value); }

}  // namespace sep::solvers
