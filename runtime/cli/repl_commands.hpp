#pragma once

#include <filesystem>
#include <map>

#include "arguments.hpp"
#include "line_editor.hpp"

namespace sep::cli {

/// What the REPL does with a finished line or statement. Each action returns whether it succeeded.
class Workbench {
 public:
  explicit Workbench(const Arguments& arguments) : arguments_(arguments) {}

  bool open();
  /// Whether `line` is a command: `:word`, or a bare `solve`, `help` or `quit`.
  [[nodiscard]] static bool is_command(std::string_view line);
  bool run_command(std::string_view line);
  bool add(const std::string& text);

  [[nodiscard]] Completion complete(const std::string& line);
  [[nodiscard]] bool wants_to_quit() const { return quit_; }
  void stay() { quit_ = false; }
  [[nodiscard]] bool has_unsaved_changes() const { return interpreter_.has_unsaved_changes(); }

 private:
  struct Action {
    std::string_view name, argument, purpose;
    bool (Workbench::*run)(const std::string& argument);
  };
  static std::span<const Action> actions();

  bool solve(const std::string& argument);
  bool show(const std::string& argument);
  bool list(const std::string& argument);
  bool drop(const std::string& argument);
  bool undo(const std::string& argument);
  bool explain(const std::string& argument);
  bool sweep(const std::string& argument);
  bool scenarios(const std::string& argument);
  bool load(const std::string& argument);
  bool save(const std::string& argument);
  bool export_result(const std::string& argument);
  bool reset(const std::string& argument);
  bool help(const std::string& argument);
  bool quit(const std::string& argument);

  /// Records the file's state, and returns whether it exists in one that this session has not seen.
  bool note_file(const std::string& path);
  void report_loaded();
  [[nodiscard]] bool has_current_result() const;

  const Arguments& arguments_;
  runtime::Interpreter interpreter_;
  std::optional<runtime::Result> last_point_;  ///< the last result that had values, to compare the next with
  std::map<std::string, std::filesystem::file_time_type> known_files_;  ///< as last loaded, saved or warned of
  bool quit_ = false;
};

}  // namespace sep::cli
