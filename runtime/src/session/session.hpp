#pragma once

#include <deque>

#include "result/scenario_data.hpp"
#include "result/sweep_data.hpp"
#include "session/compiled.hpp"

namespace sep::runtime {

/// The state behind an Interpreter. Its members throw Failure or Failures, except those that return an Outcome.
class Session {
 public:
  [[nodiscard]] const Script& script() const { return *script_; }
  TableStore& tables() { return tables_; }

  void load(Bytes bytes, const std::string& name, bool from_file);
  /// Makes `next` the script, as a step that `undo` takes back. With `validate`, it fails instead if `next` has errors
  /// that the present one does not.
  void commit(Script next, bool validate);
  void undo();
  /// Changes the script's data in place, outside the history.
  void change_data(const std::function<void(Script&)>& change);
  void set_parameter(const std::string& name, Value value);
  void set_table(const std::string& name, TableOverride rows);

  /// Puts the script and its answer back as they were, when it goes out of scope. Until then, no answer is
  /// compared with a baseline.
  class Excursion {
   public:
    explicit Excursion(Session& session) : session_(session), script_(session.script_), current_(session.current_) {
      session.is_on_excursion_ = true;
    }
    Excursion(const Excursion&) = delete;
    Excursion& operator=(const Excursion&) = delete;
    ~Excursion() {
      session_.invalidate();
      session_.is_on_excursion_ = false;
      session_.script_ = script_;
      session_.current_ = current_;
    }

   private:
    Session& session_;
    std::shared_ptr<const Script> script_;
    std::shared_ptr<const Outcome> current_;
  };

  void mark_saved(const std::string& path);
  /// Keeps the last answer current across an edit that cannot have changed it.
  void keep_answer(std::shared_ptr<const Outcome> outcome) { current_ = std::move(outcome); }
  [[nodiscard]] bool has_unsaved_changes() const {
    return saved_version_ != script_->version && !script_->entries.empty();
  }
  void add_read_time(double seconds) { read_seconds_ += seconds; }

  Compiled& compiled();
  std::shared_ptr<const Outcome> solve(const Options& options);
  std::shared_ptr<const Outcome> check();
  /// The last solve, unless the model has changed since.
  [[nodiscard]] const std::shared_ptr<const Outcome>& current() const { return current_; }

 private:
  void invalidate();
  void prepare(Outcome& outcome);
  void solve_into(Outcome& outcome, const Options& options);
  /// The same for one rank's part of a split model.
  void solve_part(Outcome& outcome, const Options& options, solvers::Ranks& ranks);
  /// Solves and audits. Returns the verdict in words, where the answer alone would not explain it.
  std::optional<Diagnostic> find_answer(Outcome& outcome, Options options);
  /// Empty if there is no baseline.
  Doubles todays_plan(Outcome& outcome);
  [[nodiscard]] std::vector<Failure> failures_of(const Script& script, std::unique_ptr<Compiled>& compiled);

  std::shared_ptr<const Script> script_ = std::make_shared<Script>();
  std::deque<std::shared_ptr<const Script>> history_;
  std::size_t versions_ = 0;
  std::size_t saved_version_ = 0;
  TableStore tables_;
  std::unique_ptr<Compiled> compiled_;
  std::shared_ptr<const Outcome> current_;
  Doubles warm_prices_;
  double read_seconds_ = 0;
  bool is_on_excursion_ = false;
};

/// Fills in `data`, whose parameter is set.
void run_sweep(Session& session, double from, double to, std::size_t steps, const Options& options, SweepData& data);

/// Fills in `data`, whose file is set if the table has one.
void run_scenarios(Session& session, const Table& table, const Options& options, ScenarioData& data);

}  // namespace sep::runtime
