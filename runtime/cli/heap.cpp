#include "heap.hpp"

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace sep::cli {

#ifdef __GLIBC__
namespace {

constexpr int mebibyte = 1 << 20;

bool is_unlimited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

/// Advice holds only for addresses that the heap already has, so it is grown at once. That takes no memory.
void reserve_huge_pages() {
  constexpr int usual_padding = 128 << 10;
  constexpr std::size_t small_heap = std::size_t{4} * mebibyte;
  auto* start = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, 768 * mebibyte);
  void* volatile block = std::malloc(mebibyte);
  mallopt(M_TOP_PAD, usual_padding);
  std::free(block);
  start += small_heap - reinterpret_cast<std::uintptr_t>(start) % mebibyte;
  if (auto* end = static_cast<char*>(sbrk(0)); end > start)
    madvise(start, static_cast<std::size_t>(end - start), MADV_HUGEPAGE);
}

}  // namespace

void prepare_heap() {
  // Before version 2.35, glibc refuses a threshold above 32 MiB.
  if (mallopt(M_MMAP_THRESHOLD, 128 * mebibyte) == 0) mallopt(M_MMAP_THRESHOLD, 32 * mebibyte);
  const bool can_reserve = is_unlimited(RLIMIT_AS) && is_unlimited(RLIMIT_DATA);
  mallopt(M_TRIM_THRESHOLD, (can_reserve ? 1024 : 256) * mebibyte);
  if (can_reserve) reserve_huge_pages();
}
#else
void prepare_heap() {}
#endif

}  // namespace sep::cli
