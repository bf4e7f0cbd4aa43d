#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>
#include <mutex>
#include <set>
#include <thread>

#include "base/processors.hpp"
#include "solvers/threads.hpp"
#include "support/helpers.hpp"

namespace sep::test {
namespace {

/// Runs tasks that each wait for a second one, and returns how many threads took part.
std::size_t threads_used(unsigned threads) {
  std::mutex mutex;
  std::set<std::thread::id> seen;
  const auto count = [&] {
    const std::lock_guard lock(mutex);
    seen.insert(std::this_thread::get_id());
    return seen.size();
  };
  solvers::run_tasks(8, threads, [&](std::size_t) {
    for (int wait = 0; count() < 2 && wait < 2000; ++wait) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  });
  return seen.size();
}

/// Whether `check` holds in a forked child. One that hangs is ended by an alarm.
template <class Check>
bool holds_in_child(Check check) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);
    _exit(check() ? 0 : 1);
  }
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

bool runs_every_task_once(unsigned threads) {
  std::vector<int> runs(1000);
  solvers::run_tasks(runs.size(), threads, [&](std::size_t i) { ++runs[i]; });
  return runs == std::vector<int>(1000, 1);
}

TEST_CASE("every task runs once, also from within a task, and the first failure is passed on") {
  for (unsigned round = 0; round < 200; ++round) REQUIRE(runs_every_task_once(1 + round % 5));
  std::atomic<int> sound = 0;
  solvers::run_tasks(4, 3, [&](std::size_t) { sound += runs_every_task_once(3) ? 1 : 0; });
  CHECK(sound == 4);
  const auto failing = [](std::size_t i) {
    if (i >= 7) throw std::runtime_error(std::to_string(i));
  };
  CHECK_THROWS_WITH(solvers::run_tasks(50, 3, failing), "7");
  CHECK(threads_used(2) == 2);
}

TEST_CASE("the child of a fork can use threads after its parent has") {
  REQUIRE(threads_used(2) == 2);
  CHECK(holds_in_child([] { return threads_used(2) == 2; }));
}

#ifdef __GLIBC__
TEST_CASE("the work is done even if no thread can start") {
  CHECK(holds_in_child([] {
    pthread_attr_t impossible;
    pthread_attr_init(&impossible);
    pthread_attr_setstacksize(&impossible, std::size_t{1} << 60U);
    pthread_setattr_default_np(&impossible);
    return runs_every_task_once(4);
  }));
}

TEST_CASE("the default count of threads follows affinity and OMP_NUM_THREADS") {
  CHECK(holds_in_child([] {
    unsetenv("OMP_NUM_THREADS");
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
    const bool pinned = sched_setaffinity(0, sizeof one, &one) == 0 && solvers::default_threads() == 1;
    const auto with = [](const char* setting) {
      return setenv("OMP_NUM_THREADS", setting, 1) == 0 ? solvers::default_threads() : 0;
    };
    return pinned && with("5,2") == 5 && with("many") == 1 && with("-3") == 1;
  }));
}
#endif

TEST_CASE("a cgroup's quota is the least of its own and its ancestors'") {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / fmt::format("sep-cgroups-{}", getpid());
  const auto put = [&](const std::string& name, const std::string& text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  put("proc/self/cgroup", "0::/jobs/one\n");
  put("sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n");
  CHECK(solvers::cgroup_quota(root) == std::nullopt);
  put("sys/fs/cgroup/jobs/cpu.max", "250000 100000\n");
  CHECK(solvers::cgroup_quota(root) == 3U);
  put("proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/unseen/group\n");
  put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  CHECK(solvers::cgroup_quota(root) == 1U);
  fs::remove_all(root);
}

}  // namespace
}  // namespace sep::test
