#pragma once

#include <optional>
#include <string>

namespace sep::solvers {

/// OMP_NUM_THREADS if it is set. Otherwise the processors that this thread may run on, within its cgroup's quota.
unsigned default_threads();

/// The processors' worth of time that the process's cgroups allow, rounded up; nothing if they set no limit.
/// `root` is where /proc and /sys are.
std::optional<unsigned> cgroup_quota(const std::string& root);

}  // namespace sep::solvers
