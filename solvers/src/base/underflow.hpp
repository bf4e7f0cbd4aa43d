#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace sep::solvers {

/// While it lives, results too small for a normal double are 0 on this thread. On x86 each such number otherwise costs
/// as much as a hundred others, and a factor is full of them where its entries fade along a chain of periods.
class FlushUnderflow {
 public:
#ifdef __SSE2__
  FlushUnderflow() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON); }
  ~FlushUnderflow() { _mm_setcsr(before_); }
#else
  FlushUnderflow() {}  // NOLINT(modernize-use-equals-default): a trivial one would count as an unused variable
  ~FlushUnderflow() = default;
#endif
  FlushUnderflow(const FlushUnderflow&) = delete;
  FlushUnderflow& operator=(const FlushUnderflow&) = delete;

#ifdef __SSE2__
 private:
  unsigned before_ = _mm_getcsr();
#endif
};

}  // namespace sep::solvers
