#include "core/parallel.hpp"

#include <exception>
#include <thread>

namespace sep::solvers {

namespace {

/// Clang starts its OpenMP runtime on entry to any function with a parallel region, which small models need not pay.
[[gnu::noinline]] void run_in_parallel(std::size_t tasks, unsigned threads,
                                       const std::function<void(std::size_t)>& task) {
  const std::size_t wanted = threads > 0 ? threads : std::max(1U, std::thread::hardware_concurrency());
  [[maybe_unused]] const auto team = static_cast<int>(std::min(wanted, tasks));
  // An exception may not leave a parallel region. Keeping one per task makes the first the same on every run.
  std::vector<std::exception_ptr> failures(tasks);
  // Tasks are handed out one by one, because cores are seldom equally fast.
#pragma omp parallel for num_threads(team) schedule(dynamic)
  for (std::size_t i = 0; i < tasks; ++i) {
    try {
      task(i);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace

void run_tasks(std::size_t tasks, unsigned threads, const std::function<void(std::size_t)>& task) {
  if (tasks > 1 && threads != 1) return run_in_parallel(tasks, threads, task);
  for (std::size_t i = 0; i < tasks; ++i) task(i);
}

}  // namespace sep::solvers
