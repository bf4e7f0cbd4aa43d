#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "sep/runtime/result.hpp"
#include "sep/runtime/scenarios.hpp"
#include "sep/runtime/sweep.hpp"
#include "sep/solvers/options.hpp"

namespace sep::runtime {

class Session;

using Options = solvers::Options;

struct TableColumn {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::string>> cells;
};

/// Gives the content of a file, or nothing to refuse it.
using FileReader = std::function<std::optional<std::string>(const std::string& path)>;

/// Holds a model, takes edits, and solves it again.
///
/// Whatever is wrong with a model, its data or a request comes back as diagnostics, and a request that fails changes
/// nothing. Only what the host's own callbacks throw passes through. Use each Interpreter from one thread at a time;
/// different ones share nothing.
class Interpreter {
 public:
  Interpreter();
  Interpreter(Interpreter&& other) noexcept;
  Interpreter& operator=(Interpreter&& other) noexcept;
  ~Interpreter();

  /// Replaces the model. `name` is what messages call it; tables are looked for beside it, and an ending of .qps or
  /// .mps selects that format. The text is only parsed here. Data given by the setters below stays.
  Reply load(std::string text, std::string name = "<text>");
  Reply load_file(const std::string& path);

  /// Overrides a `param` of the model. A name that the model lacks is reported by `solve`.
  void set_parameter(const std::string& name, double value);
  void set_parameter(const std::string& name, std::span<const double> values);
  /// The value is an expression of constants, such as "2e3" or "[1, 2]"; a bare word is text.
  Reply set_parameter_text(const std::string& name, const std::string& value);
  /// An array of numbers or text, whose last axis varies fastest; with no axis, one cell. All is copied.
  Reply set_parameter_array(const std::string& name, const ColumnView& values, std::span<const Axis> axes);
  /// Gives a `table` of the model its rows, in place of the file that it names.
  Reply set_table(const std::string& name, std::vector<TableColumn> columns);
  /// The same, from columns that the host keeps. They are copied.
  Reply set_table_view(const std::string& name, std::span<const ColumnView> columns);
  void set_table_file(const std::string& name, std::string path);
  /// Compares each answer with this earlier result, in place of any `baseline` statements. An empty path ends that.
  void set_baseline_file(std::string path);
  /// From now on every file is read through `reader`, and `save` is refused. A null reader restores the file system.
  void set_file_reader(FileReader reader);

  /// Forgets the tables whose files have changed since they were read; the reply names them.
  Reply refresh_tables();

  /// Starts from the last solve's prices. Nothing is parsed and no table is read a second time.
  Result solve(const Options& options = {});
  /// The last solve, unless the model or its data has changed since.
  [[nodiscard]] std::optional<Result> result() const;
  /// Everything but the solve: the diagnostics and the form.
  Result check();

  /// Adds statements, for which `;` is optional. One that defines a name again, or a second objective, replaces the
  /// old one. A bare expression adds nothing, and its value is in the reply.
  Reply add(const std::string& text);
  /// Removes the statement with this name, or this number in `statements()`, counted from 1.
  Reply drop(const std::string& name_or_number);
  /// Takes back the last `load`, `add`, `drop` or `reset`.
  Reply undo();
  /// Forgets the model, and the data given by the setters.
  void reset();

  [[nodiscard]] std::vector<std::string> statements() const;
  /// Writes the model atomically, with its comments and overrides, so that the file solves to the same answer.
  Reply save(const std::string& path);
  /// The file that the model was last loaded from or saved to, if any.
  [[nodiscard]] std::string path() const;
  [[nodiscard]] bool has_unsaved_changes() const;
  /// The names that the model defines, and for each table `t` its `t.column`s.
  [[nodiscard]] std::vector<std::string> names();
  /// The keys that subscript number `place` of a name can have, counted from 0, as they are typed.
  [[nodiscard]] std::vector<std::string> keys(const std::string& name, std::size_t place);

  /// In words: the model's form and method, or why a variable or a constraint is where it is. Solves if need be.
  Reply explain(const std::string& name = {}, const Options& options = {});
  /// Solves at `steps` + 1 evenly spaced values of a scalar parameter, which keeps its own value afterwards.
  Sweep sweep(const std::string& parameter, double from, double to, std::size_t steps, const Options& options = {});
  /// Solves each row of a table: its first cell names the case, and the others set parameters for that case only.
  Scenarios scenarios(const std::string& path, const Options& options = {});
  Scenarios scenarios_from(std::span<const ColumnView> cases, const Options& options = {});

 private:
  friend struct Access;
  std::unique_ptr<Session> session_;
};

/// Model text in any of the encodings that `load` accepts, as UTF-8 in the reply's text.
[[nodiscard]] Reply read_model_file(const std::string& path);

/// Replaces a file in one step, so that a failure leaves the old one whole.
[[nodiscard]] Reply write_file(const std::string& path, std::string_view content);

}  // namespace sep::runtime
