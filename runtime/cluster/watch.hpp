#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

namespace sep::cluster {

/// On the first rank, while it lives: says so if the run is ended from outside, and ends it if the time limit passes
/// before the solve has begun. The solve heeds the limit itself, but a rank may be stuck on a file.
class RunWatch {
 public:
  RunWatch(double time_limit, bool json);
  RunWatch(const RunWatch&) = delete;
  RunWatch& operator=(const RunWatch&) = delete;
  ~RunWatch();

  void solve_has_begun();

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool has_begun_ = false;
  std::thread timer_;
};

}  // namespace sep::cluster
