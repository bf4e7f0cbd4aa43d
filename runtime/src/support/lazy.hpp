#pragma once

#include <atomic>
#include <memory>
#include <mutex>

namespace sep::runtime {

/// A value made on first use, safely from any thread.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  /// A copy makes its own.
  Lazy(const Lazy& /*other*/) {}
  Lazy& operator=(const Lazy&) = delete;

  template <class Make>
  const T& get(Make make) const {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::lock_guard lock(mutex_);
      if (!value_) value_ = std::make_unique<T>(make());
      ready_.store(true, std::memory_order_release);
    }
    return *value_;  // `ready_` says so
  }

 private:
  mutable std::atomic<bool> ready_ = false;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<T> value_;
};

}  // namespace sep::runtime
