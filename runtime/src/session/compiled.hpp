#pragma once

#include "model/split/across.hpp"
#include "result/outcome.hpp"
#include "rewrite/rewrite.hpp"
#include "session/table_store.hpp"

namespace sep::runtime {

/// What the solvers are given for a model.
struct Solvable {
  std::shared_ptr<const Recognized> recognized;
  std::optional<Rewritten> rewritten;
};
/// Rewrites the model only if it has to. Throws Failure.
Solvable solvable_form(const std::shared_ptr<const Model>& model);

/// A script's evaluation, which is kept so that a parameter can change, and a query be answered, without another.
class Compiled {
 public:
  /// Throws Failure or Failures.
  Compiled(const Script& script, TableStore& tables);
  Compiled(const Compiled&) = delete;
  Compiled& operator=(const Compiled&) = delete;
  ~Compiled() = default;

  [[nodiscard]] const std::shared_ptr<const Model>& model() const { return model_; }
  /// See stated_baseline.
  [[nodiscard]] const Doubles& baseline() const { return baseline_; }
  [[nodiscard]] const std::shared_ptr<const SetNames>& set_names() const { return set_names_; }
  /// Throws Failure, also if there is no objective.
  const std::shared_ptr<const Recognized>& recognized();
  /// Set by `recognized`, if that had to rewrite the model.
  [[nodiscard]] const std::optional<Rewritten>& rewritten() const { return rewritten_; }

  /// See find_discrepancy. Functions that were once compared throughout are afterwards compared only at `x`.
  std::optional<std::string> audit(std::span<const double> x);

  /// Changes a parameter that only linear rows depend on, and evaluates just those again. If it returns false,
  /// this is no longer of use.
  bool rebind(std::string_view parameter, const Value& value);

  /// The expressions of a `print` or a query, at the point of `outcome` if that is not null.
  std::string show_values(const Statement& statement, const Outcome* outcome, std::size_t most_elements);
  /// Adds the value of each `let` to an outcome that has a point, and then the line of each `print`.
  void complete(Outcome& outcome);
  [[nodiscard]] std::vector<std::string> keys(std::string_view name, std::size_t place);
  [[nodiscard]] std::span<const Statement> statements() const { return *statements_; }
  [[nodiscard]] std::vector<std::string> names();

 private:
  /// Makes a failure of `action` a warning, on every rank alike. Returns whether there was one.
  bool warns(Outcome& outcome, const std::function<void()>& action);
  void evaluate_expressions(Outcome& outcome);
  bool patch_relation(Index number, Model& model, Recognized* recognized);

  std::shared_ptr<const std::vector<Statement>> statements_;
  std::vector<const Statement*> constraints_;
  Environment environment_;
  std::optional<SplitEvaluation> split_;
  std::shared_ptr<const Model> model_;
  std::shared_ptr<const Recognized> recognized_;
  std::optional<Rewritten> rewritten_;
  Doubles baseline_;
  std::shared_ptr<const SetNames> set_names_;
  bool audited_ = false;
};

}  // namespace sep::runtime
