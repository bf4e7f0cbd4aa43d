#pragma once

#include "model/script.hpp"
#include "recognize/recognize.hpp"
#include "result/bound_holders.hpp"
#include "result/comparison.hpp"
#include "result/hidden_slopes.hpp"
#include "rewrite/restore.hpp"
#include "sep/runtime/result.hpp"
#include "sep/runtime/scenarios.hpp"
#include "sep/runtime/sweep.hpp"
#include "solvers/analysis.hpp"

namespace sep::runtime {

/// A member of a relation that reports list: one that is a row, or that has a name.
struct Listed {
  const Relation* relation = nullptr;
  std::size_t member = 0;
};

using solvers::Margins;

/// The name of each `set` and `table`, by its keys.
using SetNames = std::map<FieldPtr, std::string>;

/// What a report says of all the parts of a split model.
struct PartsSummary {
  /// A variable, `let` or constraint whose members are spread over the ranks.
  struct Spread {
    std::string name;
    std::string_view kind;
    std::size_t members = 0;
  };

  std::size_t ranks = 1;
  std::size_t variables = 0, rows = 0;
  std::vector<Spread> spread;
  // Which members a report lists.
  bool lists_own = false;
  bool lists_common = true;
};

/// All that is known after a solve, in the user's names.
struct Outcome {
  Status status = Status::error;
  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> printed;
  std::vector<Expression> expressions;
  std::shared_ptr<const Model> model;
  std::shared_ptr<const Recognized> recognized;
  std::shared_ptr<const Script> script;
  solvers::Answer answer;
  /// Set if the model was rewritten. Then `model`, `recognized` and `answer` are in the rewritten terms.
  std::optional<Restored> restored;
  std::optional<Lowered> lowered;
  std::optional<Comparison> baseline;
  std::shared_ptr<const SetNames> set_names;
  double read_seconds = 0;
  // For one rank's part of a split model.
  std::optional<PartsSummary> part;
  std::map<Index, double> shared_values;  ///< by row, over all ranks
  solvers::Traffic traffic;               ///< of the solve

  [[nodiscard]] bool lists(const Named& family) const {
    return !part || (family.is_own ? part->lists_own : part->lists_common);
  }
  [[nodiscard]] bool has_point() const {
    return !answer.x.empty() && (status == Status::optimal || status == Status::stopped);
  }
  [[nodiscard]] const solvers::Instance& instance() const { return recognized->instance; }
  [[nodiscard]] Form form() const { return recognized ? recognized->form : Form::none; }
  /// Whether a global search ran, so that any prices are only local.
  [[nodiscard]] bool searched() const { return form() == Form::integer || form() == Form::nonconvex; }
  [[nodiscard]] double objective() const {
    return has_point() ? model->sense() * (restored ? restored->objective : answer.objective) + 0.0 : not_a_number;
  }
  [[nodiscard]] double bound() const { return model->sense() * (restored ? restored->bound : answer.bound); }
  /// Turns a slope of the solved cost into one of the objective.
  [[nodiscard]] double as_gain(double slope) const {
    const double scale = model->sense() * (restored ? restored->slope : 1);
    return std::isnan(scale) ? scale : solvers::times(slope, scale) + 0.0;
  }
  /// How fast the solved side of one of the user's rows moves with the written one.
  [[nodiscard]] double side_rate(std::size_t row) const { return restored ? restored->side_rates[row] : 1; }
  /// What a row of the user's is as written, apart from its constant and sign, where the solved row has this value. NaN
  /// if that depends on the point.
  [[nodiscard]] double row_as_written(Index row, double value) const;
  /// Whether the solved model has weights that depend on the answer, so that a change of it does not stand for a change
  /// of the written one.
  [[nodiscard]] bool has_moving_weights() const {
    return restored && (restored->peeled->objective.ratio || !lowered->roots.empty());
  }

  [[nodiscard]] std::size_t variable_count() const { return has_point() ? model->variables->visible() : 0; }

  /// Those of an `or 0` variable that is in use are the ones that it then keeps to.
  [[nodiscard]] std::pair<double, double> bounds_of(std::size_t j) const;
  /// Whether the variable is switched off, or sits at a jump, so that no slope explains it.
  [[nodiscard]] bool is_held_by_break(std::size_t j) const;
  [[nodiscard]] At position(std::size_t j) const;
  /// Without its name, which is costly to make.
  [[nodiscard]] Variable measure(std::size_t j) const;
  [[nodiscard]] Variable variable(std::size_t j) const;
  [[nodiscard]] const std::vector<Listed>& listed() const;
  /// Without its name, which is costly to make.
  [[nodiscard]] Constraint measure(const Relation& relation, std::size_t member) const;
  [[nodiscard]] Constraint constraint(std::size_t index) const;
  [[nodiscard]] const Margins& margins() const;
  [[nodiscard]] const HiddenSlopes& hidden_slopes() const;
  [[nodiscard]] const BoundHolders& bound_holders() const;

  /// By the name that reports use; `no_index` if there is none.
  [[nodiscard]] Index find_variable(std::string_view name) const;
  [[nodiscard]] Index find_constraint(std::string_view name) const;

  /// The members of the `let`s, in order.
  [[nodiscard]] std::size_t expression_count() const;
  [[nodiscard]] std::pair<std::string, double> expression(std::size_t index) const;
  [[nodiscard]] Index find_expression(std::string_view name) const;
  /// All members of one; empty if there is none of that name.
  [[nodiscard]] std::span<const double> expression_values(std::string_view name) const;

 private:
  /// The change of the cost per unit rise of the bound that holds variable j.
  [[nodiscard]] double bound_price(std::size_t j, At at) const;
  /// The same for a constraint's member that is a bound; 0 unless its variable presses on it.
  [[nodiscard]] double pressing_price(const Link& link, std::size_t member) const;

  Lazy<Margins> margins_;
  Lazy<BoundHolders> bound_holders_;
  Lazy<HiddenSlopes> hidden_slopes_;
  Lazy<std::vector<Listed>> listed_;
  Lazy<FieldPtr> variable_names_;
  Lazy<FieldPtr> constraint_names_;
  Lazy<FieldPtr> expression_names_;
  Lazy<std::vector<Doubles>> expression_values_;
};

class Interpreter;
class Session;

/// The library's own way into its public handles.
struct Access {
  static Result wrap(std::shared_ptr<const Outcome> outcome) { return Result(std::move(outcome)); }
  static Scenarios wrap(std::shared_ptr<const ScenarioData> data) { return Scenarios(std::move(data)); }
  static Session& session_of(Interpreter& interpreter);
  static const Outcome& outcome_of(const Result& result) { return *result.outcome_; }
  static Sweep wrap(std::shared_ptr<const SweepData> data) { return Sweep(std::move(data)); }
};

}  // namespace sep::runtime
