#include "watch.hpp"

#include <unistd.h>

#include <csignal>
#include <iostream>

#include "arguments.hpp"
#include "console.hpp"
#include "result/outcome.hpp"
#include "support/words.hpp"

namespace sep::cluster {
namespace {

/// A small model gets to its first point within this, and can then report it.
constexpr double grace_seconds = 2;
constexpr double longest_wait = 1e8;

void on_termination(int signal) {
  constexpr std::string_view message =
      "error: the run was ended from outside, as happens when a rank is killed or runs out of memory\n"
      "  = help: if memory ran out, spread the ranks over more machines\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, message.data(), message.size());
  _exit(128 + signal);
}

[[noreturn]] void stop_reading(double time_limit, bool json) {
  const auto outcome = std::make_shared<runtime::Outcome>();
  outcome->status = runtime::Status::stopped;
  outcome->diagnostics = {
      runtime::diagnostic_at({},
                             runtime::format("the time limit of {} s was reached while the model was still being read",
                                             runtime::show(time_limit)),
                             "allow it more time", lang::Severity::warning)};
  if (json) runtime::Access::wrap(outcome).write(std::cout, runtime::Format::json);
  if (!json) cli::print_diagnostics(outcome->diagnostics);
  std::cout.flush();
  _exit(cli::exit_stopped);
}

}  // namespace

RunWatch::RunWatch(double time_limit, bool json) {
  static_cast<void>(std::signal(SIGTERM, on_termination));
  if (!(time_limit < longest_wait)) return;
  timer_ = std::thread([this, time_limit, json] {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, std::chrono::duration<double>(time_limit + grace_seconds), [&] { return has_begun_; }))
      stop_reading(time_limit, json);
  });
}

RunWatch::~RunWatch() {
  solve_has_begun();
  if (timer_.joinable()) timer_.join();
  static_cast<void>(std::signal(SIGTERM, SIG_DFL));
}

void RunWatch::solve_has_begun() {
  const std::lock_guard lock(mutex_);
  has_begun_ = true;
  changed_.notify_one();
}

}  // namespace sep::cluster
