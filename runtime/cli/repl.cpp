#include <unistd.h>

#include <iostream>
#include <utility>

#include "commands.hpp"
#include "console.hpp"
#include "repl_commands.hpp"
#include "sep/lang/parse.hpp"

namespace sep::cli {
namespace {

using Event = LineSource::Event;

lang::Document parse_typed(const std::string& text) { return lang::parse(text, "<input>", {.interactive = true}); }

bool is_blank(std::string_view line) { return line.find_first_not_of(" \t") == std::string_view::npos; }

/// Whether `line` carries on the last statement of `text`, though that could have ended where it did.
bool continues_statement(const std::string& text, const std::string& line) {
  // `-a` at the margin asks for a value, while `- a` or an indented one subtracts.
  if (Workbench::is_command(line) || (line.starts_with('-') && !line.starts_with("- "))) return false;
  const lang::Document before = parse_typed(text);
  const lang::Document joined = parse_typed(text + "\n" + line);
  if (before.statements.empty()) return !before.ok() && joined.ok();
  const std::size_t last = before.statements.size() - 1;
  // Questions come one to a line, unless the next line is indented or makes a constraint of one.
  if (before.statements[last].kind == lang::Kind::query && line.find_first_of(" \t=<>") != 0) return false;
  if (joined.statements.size() <= last) return joined.unfinished;
  // `-x <= 2` under `y >= 0` is a constraint of its own, and then the two do not parse as one.
  return joined.statements[last].span.end > before.statements[last].span.end && (joined.ok() || joined.unfinished);
}

/// Gathers lines into whole statements, and hands them and the commands to the workbench.
class Repl {
 public:
  explicit Repl(const Arguments& arguments)
      : bench_(arguments),
        interactive_(isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1),
        lines_(interactive_ ? terminal_lines([this](const std::string& line) { return bench_.complete(line); })
                            : piped_lines()) {}

  int run() {
    if (interactive_) std::cout << "sep " SEP_VERSION ". Type a model, then `solve`; `help` tells more.\n";
    failed_ = !bench_.open();
    while (std::cout.flush()) {
      std::string line;
      const Event event = next_line(line);
      if (event == Event::interrupt) {
        pending_.clear();
        continue;
      }
      if (event == Event::line) take(line);
      if (event == Event::end) submit();
      if (event == Event::end || bench_.wants_to_quit()) {
        if (may_leave()) break;
      } else {
        warned_ = false;
      }
    }
    return failed_ && !interactive_ ? exit_error : exit_ok;
  }

 private:
  Event next_line(std::string& line) {
    // A statement without its `;` is held back only while more is arriving, as in a paste: the next line may go on.
    if (!pending_.empty() && !unfinished_ && !lines_->has_more()) submit();
    std::cout.flush();
    return lines_->read(unfinished_ && !pending_.empty(), line);
  }

  void take(const std::string& line) {
    const bool is_command = Workbench::is_command(line);
    const bool gives_up = is_command || (is_blank(line) && interactive_ && !lines_->has_more());
    if (!pending_.empty() && (unfinished_ ? gives_up : !continues_statement(pending_, line))) submit();
    if (is_command) {
      if (line.find(":sa") != std::string::npos && !comments_.empty()) bench_.add(std::exchange(comments_, ""));
      failed_ = !bench_.run_command(line) || failed_;
      return;
    }
    if (pending_.empty() && is_blank(line)) return;
    pending_ += (pending_.empty() ? "" : "\n") + line;
    const lang::Document document = parse_typed(pending_);
    unfinished_ = document.unfinished;
    const bool only_comments = document.ok() && document.statements.empty();
    if (only_comments) comments_ += std::exchange(pending_, "") + "\n";
    if (!unfinished_ && !only_comments && is_closed(document)) submit();
  }

  static bool is_closed(const lang::Document& document) {
    if (document.statements.empty()) return document.source->text().find(';') != std::string_view::npos;
    const lang::Node& last = document.statements.back();
    return document.source->text().find(';', last.span.end) != std::string_view::npos;
  }

  /// Comment lines wait for the statement that they stand above.
  void submit() {
    unfinished_ = false;
    if (pending_.empty()) return;
    const lang::Document document = parse_typed(pending_);
    const bool is_query = !document.statements.empty() && document.statements[0].kind == lang::Kind::query;
    const bool added = bench_.add((is_query ? "" : comments_) + std::exchange(pending_, ""));
    if (added && !is_query) comments_.clear();
    failed_ = failed_ || !added;
  }

  bool may_leave() {
    bench_.stay();
    if (!interactive_ || !bench_.has_unsaved_changes() || std::exchange(warned_, true)) return true;
    std::cout << "The model has unsaved changes. `:save FILE` keeps them; quit again to leave without them.\n";
    return false;
  }

  Workbench bench_;
  bool interactive_;
  std::unique_ptr<LineSource> lines_;
  std::string pending_;
  std::string comments_;
  bool unfinished_ = false;
  bool failed_ = false;
  bool warned_ = false;
};

}  // namespace

int run_repl(const Arguments& arguments) { return Repl(arguments).run(); }

}  // namespace sep::cli
