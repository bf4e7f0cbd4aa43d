#include "core/vec.hpp"

#include <sys/mman.h>

#include <cstdint>

namespace sep::solvers {

void* allocate_bulk(std::size_t bytes) {
  // Asking for alignment would need a larger hole than a freed column of the same length leaves.
  void* memory = ::operator new(bytes);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const std::size_t lead = reinterpret_cast<std::uintptr_t>(memory) % page;
  if (bytes >= huge_page) madvise(static_cast<char*>(memory) - lead, lead + bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

}  // namespace sep::solvers
