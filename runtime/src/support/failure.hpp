#pragma once

#include <exception>
#include <string>
#include <utility>

#include "sep/lang/diagnostic.hpp"
#include "sep/runtime/result.hpp"

namespace sep::runtime {

using lang::Diagnostic;
using lang::Severity;

/// A stretch of a source that its holder keeps alive.
struct Place {
  const lang::Source* source = nullptr;
  lang::Span span;

  [[nodiscard]] lang::Excerpt excerpt(std::string label = {}) const {
    return source != nullptr ? lang::excerpt(*source, span, std::move(label)) : lang::Excerpt{};
  }
  [[nodiscard]] std::string_view text() const { return source != nullptr ? source->text(span) : std::string_view(); }
};

/// Carries a diagnostic up to the Interpreter, which turns it into a Result. It never leaves the library.
struct Failure : std::exception {
  explicit Failure(Diagnostic what, Status kind = Status::error) : diagnostic(std::move(what)), status(kind) {}
  [[nodiscard]] const char* what() const noexcept override { return diagnostic.message.c_str(); }

  Diagnostic diagnostic;
  Status status;
  bool provisional = false;  ///< statements that are yet to be typed may well mend it
};

/// The failures of one run, which are reported together.
struct Failures : std::exception {
  std::vector<Failure> all;
};

inline Diagnostic diagnostic_at(const Place& place, std::string message, std::string help,
                                Severity severity = Severity::error) {
  return {severity, std::move(message), std::move(help), place.excerpt(), {}};
}

[[noreturn]] void fail(const Place& place, std::string message, std::string help);
[[noreturn]] void fail(lang::Excerpt place, std::string message, std::string help);
/// For a failure that is `provisional`.
[[noreturn]] void fail_for_now(const Place& place, std::string message, std::string help);
[[noreturn]] void fail_unsupported(const Place& place, std::string message, std::string help);

/// `count`, unless it is past limits::members.
std::size_t checked_count(double count, const Place& place, std::string_view what);

}  // namespace sep::runtime
