#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace sep::cli {

/// Where the REPL's lines come from.
class LineSource {
 public:
  enum class Event { line, interrupt, end };

  LineSource() = default;
  LineSource(const LineSource&) = delete;
  LineSource& operator=(const LineSource&) = delete;
  virtual ~LineSource() = default;

  /// Reads a line, without its end.
  virtual Event read(bool continuing, std::string& line) = 0;
  /// Whether more input has arrived already, as it has during a paste.
  [[nodiscard]] virtual bool has_more() const = 0;
};

/// The words that could replace `line.substr(start)`, where `line` is the text before the cursor.
struct Completion {
  std::size_t start = 0;
  std::vector<std::string> words;
};

/// Editing, history and completion on a terminal.
std::unique_ptr<LineSource> terminal_lines(std::function<Completion(const std::string& line)> complete);

/// Standard input as it is, with no prompts.
std::unique_ptr<LineSource> piped_lines();

}  // namespace sep::cli
