#include "base/processors.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace {

constexpr unsigned most_threads = 1024;

unsigned allowed_processors() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

/// Version 2 has "quota period" in one file, with "max" for no limit. Version 1 has a file for each, and -1.
double quota_of_group(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : infinity;
}

}  // namespace

std::optional<unsigned> cgroup_quota(const std::string& root) {
  double least = infinity;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    const std::string mount = root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    // Each ancestor's limit holds too. In a container, the mount itself is the process's group.
    for (path += '/'; path.find('/') != std::string::npos;) {
      path.resize(path.rfind('/'));
      least = std::min(least, quota_of_group(mount + path));
    }
  }
  return least <= most_threads ? std::optional(static_cast<unsigned>(std::ceil(least))) : std::nullopt;
}

unsigned default_threads() {
  const char* setting = std::getenv("OMP_NUM_THREADS");
  // It may be a list, whose first number is for the outermost level.
  const long asked = setting != nullptr ? std::strtol(setting, nullptr, 10) : 0;
  if (asked > 0) return static_cast<unsigned>(std::min<long>(asked, most_threads));
  static const unsigned quota = cgroup_quota("").value_or(most_threads);
  return std::min(allowed_processors(), quota);
}

}  // namespace sep::solvers
