#include "core/vec.hpp"

#include <sys/mman.h>

namespace sep::solvers {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

}  // namespace

void* allocate_bulk(std::size_t bytes) {
  if (bytes < huge_page) return ::operator new(bytes);
  const std::size_t whole_pages = (bytes + huge_page - 1) / huge_page * huge_page;
  void* memory = ::operator new(whole_pages, std::align_val_t{huge_page});
#ifdef MADV_HUGEPAGE
  madvise(memory, whole_pages, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_bulk(void* memory, std::size_t bytes) noexcept {
  if (bytes < huge_page) {
    ::operator delete(memory);
  } else {
    ::operator delete(memory, std::align_val_t{huge_page});
  }
}

}  // namespace sep::solvers
