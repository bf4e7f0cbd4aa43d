#pragma once

#include <doctest/doctest.h>
#include <hwy/targets.h>

namespace sep::test {

/// Runs `test` with each vector target that this processor has, beginning with the scalar one.
template <class Test>
void on_every_target(Test test) {
  const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (auto target = targets.rbegin(); target != targets.rend(); ++target) {
    hwy::SetSupportedTargetsForTest(*target);
    INFO(std::string(hwy::TargetName(*target)));
    test();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace sep::test
