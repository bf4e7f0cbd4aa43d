#include "worker.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>

namespace sep::lsp {
namespace {

constexpr unsigned most_worker_seconds = 30;

[[noreturn]] void work_in_child(const std::function<void(const Worker::Tell&)>& work, int descriptor) {
  alarm(most_worker_seconds);
  // If memory runs out, the system should end this process, and not the editor.
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  close(STDIN_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  try {
    work([&](const Json& value) { write_all(descriptor, dumped(value) + "\n"); });
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

Worker::Worker(const std::function<void(const Tell&)>& work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return;
  process_ = fork();
  if (process_ == 0) work_in_child(work, ends[1]);
  close(ends[1]);
  descriptor_ = ends[0];
}

Worker::~Worker() {
  if (descriptor_ >= 0) close(descriptor_);
  if (process_ <= 0) return;
  kill(process_, SIGKILL);
  waitpid(process_, nullptr, 0);
}

bool Worker::receive(const Tell& take) {
  const bool goes_on = read_more(descriptor_, waiting_);
  for (std::size_t end = 0; (end = waiting_.find('\n')) != std::string::npos; waiting_.erase(0, end + 1))
    take(Json::parse(waiting_.substr(0, end)));
  return goes_on;
}

}  // namespace sep::lsp
