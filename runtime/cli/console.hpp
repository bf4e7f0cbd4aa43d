#pragma once

#include <csignal>

#include "sep/runtime/interpreter.hpp"

namespace sep::cli {

/// Colours on a terminal unless NO_COLOR is set, and more than ASCII in a UTF-8 locale.
runtime::Style style_for(int descriptor);

/// To standard error.
void print_diagnostics(const std::vector<lang::Diagnostic>& diagnostics);
void print_error(std::string message, std::string help);

/// Prints a reply's text and diagnostics. Returns whether it was a success.
bool print_reply(const runtime::Reply& reply);

/// While this lives, Ctrl-C stops the solve rather than the program, and a long solve shows its progress on a
/// terminal. A second Ctrl-C ends the program, in case the first is not heard.
class SolveWatch {
 public:
  explicit SolveWatch(runtime::Options options);
  SolveWatch(const SolveWatch&) = delete;
  SolveWatch& operator=(const SolveWatch&) = delete;
  ~SolveWatch();

  [[nodiscard]] const runtime::Options& options() const { return options_; }

 private:
  void show(const solvers::Progress& progress);

  runtime::Options options_;
  struct sigaction previous_action_ {};
  double shown_at_ = 0;
};

}  // namespace sep::cli
