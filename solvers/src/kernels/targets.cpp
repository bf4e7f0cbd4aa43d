// Compiles every vector kernel once for each target, of which the best that the processor has is picked at run time.
// Each file below has its kernels in HWY_NAMESPACE, and the code that dispatches to them under HWY_ONCE.

#define HWY_TARGET_INCLUDE "kernels/targets.cpp"
#include <hwy/foreach_target.h>

#include "check/passes-inl.hpp"
#include "curves/entropy-inl.hpp"
#include "curves/exponential-inl.hpp"
#include "curves/logarithm-inl.hpp"
#include "curves/power-inl.hpp"
#include "curves/quadratic-inl.hpp"
#include "formula/batch-inl.hpp"
#include "kernels/vectors-inl.hpp"
#include "one_row/quadratic_passes-inl.hpp"
