// OpenMP hangs in the child of a fork, and ends the process if a thread cannot start. A library may do neither.

#include "solvers/threads.hpp"

#include <pthread.h>

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>

#include "base/processors.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {
namespace {

/// Passes follow each other more closely than a sleeping thread wakes, so a thread stays awake this long.
constexpr double seconds_awake = 2e-4;

thread_local bool is_within_task = false;

class Job {
 public:
  Job(std::size_t tasks, const std::function<void(std::size_t)>& task) : task_(task), failures_(tasks) {}

  /// Tasks are handed out one by one, because cores are seldom equally fast.
  void work() noexcept {
    is_within_task = true;
    for (std::size_t i = next_++; i < failures_.size(); i = next_++) {
      try {
        task_(i);
      } catch (...) {
        failures_[i] = std::current_exception();
      }
    }
    is_within_task = false;
  }

  /// Keeping one for each task makes the first the same on every run.
  void rethrow_first_failure() const {
    for (const std::exception_ptr& failure : failures_) {
      if (failure) std::rethrow_exception(failure);
    }
  }

 private:
  const std::function<void(std::size_t)>& task_;
  std::vector<std::exception_ptr> failures_;
  std::atomic<std::size_t> next_ = 0;
};

/// The helpers of one calling thread, which last as long as it does.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team() {
    publish([&] { closing_ = true; });
    for (std::thread& helper : helpers_) helper.join();
  }

  void run(Job& job, std::size_t helpers) {
    grow_to(helpers);
    publish([&] { std::tie(job_, vacancies_) = std::pair(&job, helpers); });
    job.work();
    publish([&] { vacancies_ = 0; });
    wait_until(finished_, [&] { return busy_ == 0; });
  }

 private:
  template <class Change>
  void publish(Change change) {
    const std::lock_guard lock(mutex_);
    change();
    if (vacancies_ > 0 || closing_) called_.notify_all();
  }

  template <class Condition>
  std::unique_lock<std::mutex> wait_until(std::condition_variable& signal, Condition holds) {
    for (const Stopwatch clock; !holds() && clock.seconds() < seconds_awake;) std::this_thread::yield();
    std::unique_lock lock(mutex_);
    signal.wait(lock, holds);
    return lock;
  }

  /// Helpers start with every signal blocked, so that the host's go to its own threads.
  void grow_to(std::size_t helpers) {
    if (helpers_.size() >= helpers) return;
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&all, fault);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    try {
      while (helpers_.size() < helpers) helpers_.emplace_back([this] { help(); });
    } catch (const std::exception&) {  // fewer threads give the same answer
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  void help() {
    for (;;) {
      std::unique_lock lock = wait_until(called_, [&] { return vacancies_ > 0 || closing_; });
      if (closing_) return;
      --vacancies_;
      ++busy_;
      Job& job = *job_;
      lock.unlock();
      job.work();
      lock.lock();
      vacancies_ = 0;  // no task is left to hand out
      if (--busy_ == 0) finished_.notify_one();
    }
  }

  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable called_, finished_;
  // These change only under the mutex. The atomic ones are also watched without it.
  Job* job_ = nullptr;
  std::atomic<std::size_t> vacancies_ = 0;
  std::atomic<std::size_t> busy_ = 0;
  std::atomic<bool> closing_ = false;
};

thread_local std::unique_ptr<Team> own_team;

/// In the child of a fork the helpers are gone, and may have held the mutex, so their team can only be left alone.
void abandon_team() {
  [[maybe_unused]] static Team* volatile abandoned;
  abandoned = own_team.release();
}

}  // namespace

void run_tasks(std::size_t tasks, unsigned threads, const std::function<void(std::size_t)>& task) {
  const std::size_t wanted =
      tasks <= 1 || is_within_task ? 1 : std::min<std::size_t>(tasks, threads > 0 ? threads : default_threads());
  if (wanted == 1) {
    for (std::size_t i = 0; i < tasks; ++i) task(i);
    return;
  }
  [[maybe_unused]] static const int watching_forks = pthread_atfork(nullptr, nullptr, abandon_team);
  if (!own_team) own_team = std::make_unique<Team>();
  Job job(tasks, task);
  own_team->run(job, wanted - 1);
  job.rethrow_first_failure();
}

}  // namespace sep::solvers
