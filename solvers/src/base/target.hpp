#pragma once

// Picks the vector target at run time. Highway's own dispatch lives in its shared library, which calibrates a timer as
// it loads, for longer than a small model takes to read and solve; so only its headers are used.

#include <array>
#include <atomic>
#include <cstddef>

namespace sep::solvers {

/// `baseline` is whatever the compiler may assume: scalar code on x86-64, and NEON on ARM.
enum class Target { baseline, avx2, avx512 };

inline Target widest_target() {
#ifdef __x86_64__
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx2) return avx512 ? Target::avx512 : Target::avx2;
#endif
  return Target::baseline;
}

/// Only tests change this, to hold the narrower targets to the same answers.
inline std::atomic<Target>& active_target() {
  static std::atomic<Target> target{widest_target()};
  return target;
}

/// A version is null if it was not compiled, as when the baseline is already wider.
template <class Kernel>
Kernel* pick_kernel(const std::array<Kernel*, 3>& versions) {
  Kernel* const wanted = versions[static_cast<std::size_t>(active_target().load(std::memory_order_relaxed))];
  return wanted != nullptr ? wanted : versions[0];
}

}  // namespace sep::solvers

#define SEP_DISPATCH(kernel)                          \
  pick_kernel<decltype(HWY_STATIC_DISPATCH(kernel))>( \
      {&HWY_STATIC_DISPATCH(kernel), HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel)})

/// Converts to a pointer to a function that runs the kernel's version for this processor.
#define SEP_KERNEL(kernel) []<class... Arguments>(Arguments... arguments) { return SEP_DISPATCH(kernel)(arguments...); }
