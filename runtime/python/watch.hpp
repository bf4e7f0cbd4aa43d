#pragma once

#include <nanobind/nanobind.h>

#include <csignal>
#include <exception>

#include "sep/runtime/interpreter.hpp"

namespace sep::python {

/// The options of one solve, which runs without the GIL. Ctrl-C stops it, as does an exception in the callback.
class Watch {
 public:
  /// `settings` is (time limit, gap, threads, callback or None, whether this is the main thread).
  explicit Watch(const nanobind::tuple& settings);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  /// Raises what stopped `work(options)`, if anything did.
  template <class Work>
  auto run(Work work) {
    auto answer = [&] {
      const nanobind::gil_scoped_release released;
      return work(options_);
    }();
    if (failure_) std::rethrow_exception(failure_);
    if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    return answer;
  }

 private:
  void report(const solvers::Progress& progress);
  void listen_for_ctrl_c();

  runtime::Options options_;
  nanobind::object callback_;
  std::atomic<bool> cancel_ = false;
  std::exception_ptr failure_;
  bool is_listening_ = false;
};

}  // namespace sep::python
