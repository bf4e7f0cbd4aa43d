#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <vector>

namespace sep::solvers {

/// Kernels work on this many variables at a time, so that their temporaries stay in the first-level cache.
inline constexpr std::size_t batch_size = 256;
using Batch = std::array<double, batch_size>;

/// Threads share out chunks of this fixed size, and sums are combined in chunk order, so bits never depend on them.
inline constexpr std::size_t chunk_size = 64 * batch_size;

inline std::size_t chunk_count(std::size_t size) { return (size + chunk_size - 1) / chunk_size; }

/// Runs `task(0)` to `task(tasks - 1)` on up to `threads` threads; 0 means as many as the host allows. Rethrows what a
/// task throws.
void run_tasks(std::size_t tasks, unsigned threads, const std::function<void(std::size_t)>& task);

/// Calls `work(first, count)` for consecutive parts of [begin, end).
template <class Work>
void for_batches(std::size_t begin, std::size_t end, Work work) {
  for (std::size_t first = begin; first < end; first += batch_size) work(first, std::min(batch_size, end - first));
}

/// Calls `work(chunk, begin, end)` for each chunk of [0, size), in parallel once that pays.
template <class Work>
void for_chunks(std::size_t size, unsigned threads, Work work) {
  constexpr std::size_t fewest_to_share = 4;
  const auto task = [&](std::size_t chunk) {
    work(chunk, chunk * chunk_size, std::min(size, (chunk + 1) * chunk_size));
  };
  if (threads != 1 && chunk_count(size) >= fewest_to_share) return run_tasks(chunk_count(size), threads, task);
  for (std::size_t chunk = 0; chunk < chunk_count(size); ++chunk) task(chunk);
}

/// The sum, by `+=` and in order, of `work(begin, end)` over the chunks of [0, size).
template <class Total, class Work>
Total sum_chunks(std::size_t size, unsigned threads, Work work) {
  if (size <= chunk_size) return work(std::size_t{0}, size);
  std::vector<Total> parts(chunk_count(size));
  for_chunks(size, threads,
             [&](std::size_t chunk, std::size_t begin, std::size_t end) { parts[chunk] = work(begin, end); });
  for (std::size_t chunk = 1; chunk < parts.size(); ++chunk) parts[0] += parts[chunk];
  return std::move(parts[0]);
}

}  // namespace sep::solvers
