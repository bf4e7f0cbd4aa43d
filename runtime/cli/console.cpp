#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

namespace sep::cli {
namespace {

constexpr double quiet_seconds = 1;
constexpr double seconds_between_updates = 0.1;
constexpr std::string_view clear_line = "\r\x1b[K";

std::atomic<bool> interrupted = false;  // for the handler

void on_interrupt(int signal) {
  if (interrupted.exchange(true)) _exit(128 + signal);
}

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);  // nothing sets the environment
  return value != nullptr ? value : "";
}

bool is_utf8_locale() {
  for (const char* name : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    const std::string_view locale = environment(name);
    if (!locale.empty())
      return locale.find("UTF-8") != std::string_view::npos || locale.find("utf8") != std::string_view::npos;
  }
  return false;
}

bool is_capable_terminal(int descriptor) { return isatty(descriptor) == 1 && environment("TERM") != "dumb"; }

}  // namespace

runtime::Style style_for(int descriptor) {
  const bool terminal = is_capable_terminal(descriptor);
  return {.colour = terminal && environment("NO_COLOR").empty(), .unicode = terminal && is_utf8_locale()};
}

void print_diagnostics(const std::vector<lang::Diagnostic>& diagnostics) {
  for (const lang::Diagnostic& diagnostic : diagnostics) {
    std::cerr << (&diagnostic == diagnostics.data() ? "" : "\n")
              << lang::render(diagnostic, style_for(STDERR_FILENO).colour);
  }
}

void print_error(std::string message, std::string help) {
  print_diagnostics({{lang::Severity::error, std::move(message), std::move(help), {}, {}}});
}

bool print_reply(const runtime::Reply& reply) {
  std::cout << reply.text;
  print_diagnostics(reply.diagnostics);
  return reply.ok();
}

SolveWatch::SolveWatch(runtime::Options options) : options_(std::move(options)) {
  interrupted = false;
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, &previous_action_);
  options_.cancel = &interrupted;
  if (is_capable_terminal(STDERR_FILENO))
    options_.progress = [this](const solvers::Progress& progress) { show(progress); };
}

SolveWatch::~SolveWatch() {
  sigaction(SIGINT, &previous_action_, nullptr);
  if (shown_at_ > 0) std::cerr << clear_line;
}

void SolveWatch::show(const solvers::Progress& progress) {
  if (progress.seconds < quiet_seconds || progress.seconds < shown_at_ + seconds_between_updates) return;
  shown_at_ = progress.seconds;
  const std::string state = progress.bound ? fmt::format("best {}, bound {:.8g}, gap {:.1e}",
                                                         progress.best ? fmt::format("{:.8g}", *progress.best) : "none",
                                                         *progress.bound, progress.residual)
                                           : fmt::format("residual {:.1e}", progress.residual);
  std::cerr << fmt::format("{}{:.0f} s, {} {}: {}", clear_line, progress.seconds, progress.method, progress.steps,
                           state);
}

}  // namespace sep::cli
