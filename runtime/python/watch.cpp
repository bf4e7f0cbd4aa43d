#include "watch.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>

namespace sep::python {
namespace {

// Only the main thread changes these.
std::atomic<std::atomic<bool>*> flag_for_ctrl_c = nullptr;
struct sigaction pythons_action {};

/// Python's own handler only takes a note, which it cannot act on until the solve is over.
void on_ctrl_c(int signal, siginfo_t* info, void* context) {
  if (std::atomic<bool>* flag = flag_for_ctrl_c) *flag = true;
  // Polars, for one, puts a handler of the second kind before Python's.
  (pythons_action.sa_flags & SA_SIGINFO) == 0 ? pythons_action.sa_handler(signal)
                                              : pythons_action.sa_sigaction(signal, info, context);
}

}  // namespace

Watch::Watch(const nanobind::tuple& settings)
    : options_{nanobind::cast<unsigned>(settings[2]),
               nanobind::cast<double>(settings[0]),
               nanobind::cast<double>(settings[1]),
               &cancel_,
               {}},
      callback_(settings[3]) {
  options_.validate();
  if (!callback_.is_none()) options_.progress = [this](const solvers::Progress& progress) { report(progress); };
  if (nanobind::cast<bool>(settings[4]) && flag_for_ctrl_c == nullptr) listen_for_ctrl_c();
}

void Watch::listen_for_ctrl_c() {
  sigaction(SIGINT, nullptr, &pythons_action);
  if (pythons_action.sa_handler == SIG_DFL || pythons_action.sa_handler == SIG_IGN) return;
  struct sigaction own = pythons_action;
  own.sa_sigaction = on_ctrl_c;
  own.sa_flags |= SA_SIGINFO;
  flag_for_ctrl_c = &cancel_;
  is_listening_ = sigaction(SIGINT, &own, nullptr) == 0;
}

Watch::~Watch() {
  if (!is_listening_) return;
  sigaction(SIGINT, &pythons_action, nullptr);
  flag_for_ctrl_c = nullptr;
}

void Watch::report(const solvers::Progress& progress) {
  const nanobind::gil_scoped_acquire held;
  try {
    if (!failure_)
      callback_(progress.method, progress.steps, progress.seconds, progress.residual, progress.best, progress.bound);
  } catch (...) {
    failure_ = std::current_exception();
    cancel_ = true;
  }
}

}  // namespace sep::python
