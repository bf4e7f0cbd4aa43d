// Compiles every vector kernel once for each target, of which the best that the processor has is picked at run time.
// Each file below has its kernels in HWY_NAMESPACE, and the code that dispatches to them under HWY_ONCE.

#define HWY_TARGET_INCLUDE "api/kernels.cpp"
#include <hwy/foreach_target.h>

#include "base/vectors-inl.hpp"
#include "check/passes-inl.hpp"
#include "function/batch-inl.hpp"
#include "function/curves/entropy-inl.hpp"
#include "function/curves/exponential-inl.hpp"
#include "function/curves/logarithm-inl.hpp"
#include "function/curves/power-inl.hpp"
#include "function/curves/quadratic-inl.hpp"
#include "function/primitives/table-inl.hpp"
#include "linalg/panels-inl.hpp"
#include "methods/blocks/lines-inl.hpp"
#include "methods/blocks/steps-inl.hpp"
#include "methods/one_row/quadratic_passes-inl.hpp"
