#pragma once

#include <doctest/doctest.h>

#include "base/target.hpp"

namespace sep::test {

/// Runs `test` with each vector target that this processor has, from the baseline up to the one in normal use.
template <class Test>
void on_every_target(Test test) {
  for (int target = 0; target <= static_cast<int>(solvers::widest_target()); ++target) {
    solvers::active_target() = static_cast<solvers::Target>(target);
    CAPTURE(target);
    test();
  }
}

}  // namespace sep::test
