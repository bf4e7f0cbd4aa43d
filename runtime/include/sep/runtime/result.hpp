#pragma once

#include <cstddef>
#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "sep/lang/diagnostic.hpp"
#include "sep/runtime/columns.hpp"
#include "sep/solvers/solution.hpp"

namespace sep::runtime {

struct Outcome;

enum class Status {
  optimal,      ///< the certificate holds
  error,        ///< the model or its data is wrong, or past a limit
  unsupported,  ///< well formed, but not separable, not convex, or not provably so
  infeasible,   ///< proved; the diagnostics name the conflict
  unbounded,    ///< proved; the diagnostics name the variables that run off
  stopped,      ///< no certificate; any values are the best point so far
  checked,      ///< from `Interpreter::check` only: the model is sound and was not solved
};

[[nodiscard]] std::string_view to_string(Status status);

enum class At { between, lower, upper, fixed };

struct Variable {
  std::string name;
  double value = 0;
  double lower = 0;
  double upper = 0;
  At at = At::between;
  double marginal = 0;  ///< the slope of its own term of the objective
  double price = 0;     ///< the change of the objective per unit rise of the bound that it sits at; NaN if none exists
};

struct Constraint {
  std::string name;
  double value = 0;
  double lower = 0;
  double upper = 0;
  double price = 0;  ///< the change of the objective per unit rise of its constant side; NaN if none exists
};

/// Today's plan, as the model's `baseline` statements or a baseline file give it.
struct Baseline {
  double objective = 0;            ///< NaN if the plan has none
  std::optional<bool> feasible;    ///< empty if the plan leaves variables out, and that could not be settled
  std::span<const double> values;  ///< for each variable, or NaN; valid for as long as the Result
};

/// The outcome of a request that is not a solve.
struct Reply {
  std::vector<lang::Diagnostic> diagnostics;
  std::string text;  ///< what there is to show, if anything

  /// Whether it succeeded; warnings and notes do not count against that.
  [[nodiscard]] bool ok() const;
};

enum class Format { text, json, csv, html, xlsx };

struct Style {
  bool brief = false;    ///< leave out the variables and constraints
  bool colour = false;   ///< for text: use terminal colours
  bool unicode = false;  ///< for text: draw with more than ASCII
  bool verbose = false;  ///< for text and JSON: list the methods that were tried
};

/// What one solve found. It never changes, is cheap to copy, and outlives its Interpreter.
class Result {
 public:
  /// The `error` result for a model that could not be loaded, so that it can be reported like any other.
  explicit Result(const Reply& failure);

  [[nodiscard]] Status status() const;
  /// "SCS", "Cm=", "general", "integer" or "nonconvex"; empty if the model was not recognised.
  [[nodiscard]] std::string_view form() const;
  [[nodiscard]] std::string_view method() const;
  /// NaN if there is no point.
  [[nodiscard]] double objective() const;
  /// What no plan can beat; NaN if nothing is known.
  [[nodiscard]] double bound() const;
  [[nodiscard]] solvers::Certificate certificate() const;
  /// What the status rests on, such as "dual bound" or "farkas"; "none" if nothing was proved.
  [[nodiscard]] std::string_view certificate_kind() const;
  [[nodiscard]] const std::vector<lang::Diagnostic>& diagnostics() const;
  /// One line for each `print` statement.
  [[nodiscard]] const std::vector<std::string>& printed() const;

  /// By the name that reports use, such as "x1" or "p[Alpha]", for a variable or a `let`. Empty if there is no such
  /// name, or no point.
  [[nodiscard]] std::optional<double> value(std::string_view variable) const;
  [[nodiscard]] std::optional<double> price(std::string_view constraint) const;
  /// All members of an indexed variable or `let`, in the order of its index set.
  [[nodiscard]] std::span<const double> values(std::string_view variable) const;
  /// For a variable, a `let` or a named constraint; NaN where a member has none. Empty if there is no such name, or no
  /// point. If a variable and a constraint share the name, the price is the constraint's and the rest the variable's.
  [[nodiscard]] std::optional<Series> series(std::string_view name, Quantity quantity) const;
  /// The names that have one.
  [[nodiscard]] std::vector<std::string> series_names() const;

  /// Both counts are 0 if there is no point. An index past them throws std::out_of_range.
  [[nodiscard]] std::size_t variable_count() const;
  [[nodiscard]] Variable variable(std::size_t index) const;
  [[nodiscard]] std::size_t constraint_count() const;
  [[nodiscard]] Constraint constraint(std::size_t index) const;

  /// Empty if there is no baseline, or no point.
  [[nodiscard]] std::optional<Baseline> baseline() const;

  /// Text and CSV leave out the diagnostics; the others hold them.
  void write(std::ostream& out, Format kind, const Style& style = {}) const;
  /// Writes a .csv, .json, .html, .xlsx or .txt file atomically. It refuses to replace an input, or a read-only file.
  [[nodiscard]] Reply save(const std::string& path) const;

 private:
  friend struct Access;
  explicit Result(std::shared_ptr<const Outcome> outcome) : outcome_(std::move(outcome)) {}

  std::shared_ptr<const Outcome> outcome_;
};

}  // namespace sep::runtime
