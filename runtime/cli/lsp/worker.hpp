#pragma once

#include <sys/types.h>

#include <functional>

#include "channel.hpp"

namespace sep::lsp {

/// A child process that sends back lines of JSON. A model may take any time or memory, and only a process can be
/// stopped at once and for sure.
class Worker {
 public:
  using Tell = std::function<void(const Json&)>;

  explicit Worker(const std::function<void(const Tell&)>& work);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  /// To poll; negative if the process could not start.
  [[nodiscard]] int descriptor() const { return descriptor_; }
  /// Passes on the whole lines that have arrived. False once the process has ended.
  bool receive(const Tell& take);

 private:
  pid_t process_ = -1;
  int descriptor_ = -1;
  std::string waiting_;
};

}  // namespace sep::lsp
