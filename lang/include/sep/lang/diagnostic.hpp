#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "sep/lang/source.hpp"

namespace sep::lang {

enum class Severity { error, warning, note };

/// A place in a file. It owns a copy of its line, so it outlives the Source.
struct Excerpt {
  std::string file;
  std::size_t line = 0;  ///< 0 when the message has no place
  std::size_t column = 0;
  std::string before, marked, after;  ///< the line, cut around the marked text
  std::string label;                  ///< shown beside the carets
};

/// What is wrong (`message`), where (`place`), and what to change (`help`).
struct Diagnostic {
  Severity severity = Severity::error;
  std::string message;
  std::string help;
  Excerpt place;
  std::vector<Excerpt> related;
};

[[nodiscard]] Excerpt excerpt(const Source& source, Span span, std::string label = {});

/// The diagnostic as a terminal shows it, ending in a newline.
[[nodiscard]] std::string render(const Diagnostic& diagnostic, bool colour = false);

[[nodiscard]] std::string_view to_string(Severity severity);

/// `text` with control characters and broken UTF-8 spelled out, so that it cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace sep::lang
