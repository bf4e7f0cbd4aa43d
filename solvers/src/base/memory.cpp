#include "solvers/columns.hpp"

#include <sys/mman.h>

#include <cstdint>

namespace sep::solvers {
namespace {

constexpr std::size_t line_bytes = 64;
constexpr std::size_t fewest_bytes_to_align = 2048;

std::size_t offset_in(std::size_t unit, const void* address) {
  return reinterpret_cast<std::uintptr_t>(address) % unit;
}

void ask_for_huge_pages([[maybe_unused]] unsigned char* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (bytes >= huge_page) madvise(memory - offset_in(page, memory), offset_in(page, memory) + bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace

void* allocate_bulk(std::size_t bytes) {
  if (bytes < fewest_bytes_to_align) return ::operator new(bytes);
  // The library's aligned allocation would need a larger hole than a freed column of the same length leaves.
  auto* block = static_cast<unsigned char*>(::operator new(bytes + line_bytes));
  const std::size_t padding = line_bytes - offset_in(line_bytes, block);
  block[padding - 1] = static_cast<unsigned char>(padding);
  ask_for_huge_pages(block + padding, bytes);
  return block + padding;
}

void free_bulk(void* memory, std::size_t bytes) noexcept {
  auto* start = static_cast<unsigned char*>(memory);
  ::operator delete(bytes < fewest_bytes_to_align ? start : start - start[-1]);
}

}  // namespace sep::solvers
