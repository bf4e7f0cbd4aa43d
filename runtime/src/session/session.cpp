#include "session/session.hpp"

#include <filesystem>

#include "audit/audit.hpp"
#include "result/implied_prices.hpp"
#include "result/parts.hpp"
#include "result/verdicts.hpp"
#include "session/baseline.hpp"
#include "session/portion.hpp"
#include "session/together.hpp"
#include "solvers/control.hpp"
#include "solvers/solve.hpp"
#include "solvers/tolerances.hpp"
#include "support/guard.hpp"
#include "support/words.hpp"
#include "tables/gzip.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_undo_steps = 200;

bool is_qps(const std::string& name, std::string_view text) {
  const std::filesystem::path path(folded(name));
  const std::string ending = (path.extension() == ".gz" ? path.stem() : path).extension().string();
  if (ending == ".qps" || ending == ".mps") return true;
  // Text from a pipe has no ending, but no model has these as whole lines.
  return ending.empty() && text.find("\nROWS") != std::string_view::npos &&
         text.find("\nENDATA") != std::string_view::npos;
}

Status status_of(solvers::Status status) {
  switch (status) {
    case solvers::Status::optimal: return Status::optimal;
    case solvers::Status::infeasible: return Status::infeasible;
    case solvers::Status::unbounded: return Status::unbounded;
    default: return Status::stopped;
  }
}

/// The caller's options as the solvers need them: with the time that is left, and progress in the objective's sign.
Options for_solver(const Options& options, double seconds_spent, double sense) {
  Options own = options;
  own.time_limit = std::max(0.0, options.time_limit - seconds_spent);
  if (!options.progress || sense > 0) return own;
  own.progress = [&options](solvers::Progress progress) {
    if (progress.best) progress.best = -*progress.best;
    if (progress.bound) progress.bound = -*progress.bound;
    options.progress(progress);
  };
  return own;
}

/// A search's best value and bound are in rewritten units, which would mislead.
std::function<void(const solvers::Progress&)> without_values(std::function<void(const solvers::Progress&)> report) {
  return [report = std::move(report)](solvers::Progress progress) {
    progress.best = progress.bound = std::nullopt;
    report(progress);
  };
}

}  // namespace

void Session::load(Bytes bytes, const std::string& name, bool from_file) {
  std::string text(decode(unpacked(std::move(bytes), name, {}), name, {}).view);
  Script next{.path = from_file ? name : "",
              .parameters = script_->parameters,
              .tables = script_->tables,
              .baseline_file = script_->baseline_file};
  if (is_qps(name, text)) {
    next.qps = std::make_shared<lang::Source>(std::move(text), name);
  } else {
    const auto document = std::make_shared<const lang::Document>(lang::parse(std::move(text), name));
    throw_if_any(document->diagnostics);
    next.append(document, std::filesystem::path(name).parent_path().string(), false);
  }
  commit(std::move(next), false);
  saved_version_ = script_->version;
  warm_prices_.clear();
}

std::vector<Failure> Session::failures_of(const Script& script, std::unique_ptr<Compiled>& compiled) {
  try {
    if (!compiled) compiled = std::make_unique<Compiled>(script, tables_);
    return {};
  } catch (const Failure& failure) {
    return {failure};
  } catch (const Failures& failures) {
    return failures.all;
  }
}

void Session::commit(Script next, bool validate) {
  next.version = ++versions_;
  const auto script = std::make_shared<const Script>(std::move(next));
  std::unique_ptr<Compiled> compiled;
  Failures fresh;
  if (validate) fresh.all = failures_of(*script, compiled);
  if (!fresh.all.empty()) {
    const std::vector<Failure> old = failures_of(*script_, compiled_);
    std::erase_if(fresh.all, [&](const Failure& failure) {
      return failure.provisional || std::ranges::any_of(old, [&](const Failure& known) {
               return known.diagnostic.message == failure.diagnostic.message;
             });
    });
    if (!fresh.all.empty()) throw std::move(fresh);
  }
  if (history_.size() == most_undo_steps) history_.pop_front();
  history_.push_back(std::exchange(script_, script));
  tables_.keep_only(*script_);
  invalidate();
  compiled_ = std::move(compiled);
}

void Session::undo() {
  if (history_.empty()) fail(Place{}, "there is nothing to undo", "");
  for (const Script* script : {script_.get(), history_.back().get()}) {
    for (const auto& given : script->tables) tables_.forget(given.first);
  }
  script_ = std::move(history_.back());
  history_.pop_back();
  invalidate();
}

void Session::mark_saved(const std::string& path) {
  auto named = std::make_shared<Script>(*script_);
  named->path = path;
  script_ = std::move(named);
  saved_version_ = script_->version;
}

void Session::invalidate() {
  compiled_.reset();
  current_.reset();
}

void Session::change_data(const std::function<void(Script&)>& change) {
  auto next = std::make_shared<Script>(*script_);
  change(*next);
  script_ = std::move(next);
  invalidate();
}

void Session::set_parameter(const std::string& name, Value value) {
  std::unique_ptr<Compiled> compiled = std::move(compiled_);
  const bool rebound = compiled && compiled->rebind(name, value);
  change_data([&](Script& script) { script.parameters.insert_or_assign(name, std::move(value)); });
  if (rebound) compiled_ = std::move(compiled);
}

void Session::set_table(const std::string& name, TableOverride rows) {
  tables_.forget(name);
  change_data([&](Script& script) { script.tables[name] = std::move(rows); });
}

Compiled& Session::compiled() {
  if (!compiled_) compiled_ = std::make_unique<Compiled>(*script_, tables_);
  return *compiled_;
}

void Session::prepare(Outcome& outcome) {
  const solvers::Stopwatch clock;
  outcome.script = script_;
  outcome.model = compiled().model();
  outcome.set_names = compiled().set_names();
  outcome.diagnostics = outcome.model->warnings;
  outcome.recognized = compiled().recognized();
  if (const std::optional<Rewritten>& rewritten = compiled().rewritten()) {
    outcome.lowered = rewritten->lowered;
    outcome.model = rewritten->lowered.model;
  }
  outcome.diagnostics.insert(outcome.diagnostics.end(), outcome.recognized->notes.begin(),
                             outcome.recognized->notes.end());
  outcome.read_seconds = std::exchange(read_seconds_, 0) + clock.seconds();
}

Doubles Session::todays_plan(Outcome& outcome) {
  if (is_on_excursion_) return {};
  if (script_->baseline_file.empty()) return compiled().baseline();
  return saved_baseline(script_->baseline_file, compiled(), tables_, outcome.diagnostics);
}

std::optional<Diagnostic> Session::find_answer(Outcome& outcome, Options options) {
  if (warm_prices_.size() != outcome.instance().rows.size()) warm_prices_.clear();
  if (const std::optional<Rewritten>& rewritten = compiled().rewritten()) {
    if (options.progress && !rewritten->peeled->objective.outer.empty())
      options.progress = without_values(options.progress);
    auto [trial, restored] = solve_rewritten(*rewritten, options, warm_prices_);
    std::tie(outcome.model, outcome.recognized) = std::pair(trial.lowered.model, trial.lowered.recognized);
    outcome.answer = std::move(trial.answer);
    outcome.restored = std::move(restored);
    outcome.lowered = std::move(trial.lowered);
    return std::move(trial.verdict);
  }
  solvers::Answer& answer = outcome.answer = solvers::solve_instance(outcome.instance(), options, warm_prices_);
  if (answer.status == solvers::Status::stopped) return std::nullopt;
  const solvers::Stopwatch clock;
  const std::optional<std::string> discrepancy =
      compiled().audit(answer.status == solvers::Status::optimal ? answer.x : std::span<const double>());
  answer.check_seconds += clock.seconds();
  return discrepancy ? std::optional(withdrawal(answer, *discrepancy)) : std::nullopt;
}

void Session::solve_into(Outcome& outcome, const Options& options) {
  try {
    options.validate();
  } catch (const std::invalid_argument& error) {
    fail(Place{}, error.what(), "");
  }
  tables_.set_threads(options.threads);
  const solvers::Stopwatch clock;
  prepare(outcome);
  Doubles baseline = todays_plan(outcome);
  const std::optional<Diagnostic> verdict =
      find_answer(outcome, for_solver(options, outcome.read_seconds, outcome.model->sense()));
  outcome.status = status_of(outcome.answer.status);
  if (verdict) {
    outcome.diagnostics.push_back(*verdict);
  } else if (outcome.status != Status::optimal) {
    outcome.diagnostics.push_back(explain_verdict(outcome, options));
  } else {
    if (!outcome.searched()) warm_prices_ = outcome.answer.prices;
    for (Diagnostic& remark : remarks_on_optimum(outcome, options)) outcome.diagnostics.push_back(std::move(remark));
  }
  if (outcome.answer.unsearched_share > 0) outcome.diagnostics.push_back(note_on_open_sides(outcome));
  if (outcome.has_point() && outcome.recognized->uses_implied_bounds) return_prices_to_rows(outcome);
  if (!outcome.has_point()) return;
  compiled().complete(outcome);
  if (baseline.empty()) return;
  Options rest = for_solver(options, clock.seconds(), 1);
  rest.progress = nullptr;
  outcome.baseline = compare_with(std::move(baseline), *compiled().model(), rest);
}

void Session::solve_part(Outcome& outcome, const Options& options, solvers::Ranks& ranks) {
  tables_.set_threads(options.threads);
  prepare(outcome);
  outcome.read_seconds = ranks.max(outcome.read_seconds);
  const Options rest = for_solver(options, outcome.read_seconds, outcome.model->sense());
  solve_portion(outcome, rest, ranks);
  solvers::Answer& answer = outcome.answer;
  std::optional<Diagnostic> verdict;
  if (answer.status != solvers::Status::stopped) {
    if (const auto discrepancy =
            compiled().audit(answer.status == solvers::Status::optimal ? answer.x : std::span<const double>()))
      verdict = withdrawal(answer, *discrepancy);
  }
  if (ranks.any(verdict.has_value()))
    std::tie(answer.status, answer.kind) = std::pair(solvers::Status::stopped, solvers::Proof::none);
  outcome.status = status_of(answer.status);
  if (!ranks.any(verdict.has_value()) && outcome.status != Status::optimal)
    verdict = explain_split_verdict(outcome, options, ranks);
  if (verdict) outcome.diagnostics.push_back(*verdict);
  if (outcome.has_point() && outcome.recognized->uses_implied_bounds) return_prices_to_rows(outcome);
  if (outcome.has_point()) compiled().complete(outcome);
  for (Diagnostic& remark : remarks_on_parts(outcome)) outcome.diagnostics.push_back(std::move(remark));
  outcome.part = summary_of_parts(outcome, ranks);
  outcome.diagnostics = diagnostics_of_all(ranks, outcome.diagnostics);
}

std::shared_ptr<const Outcome> Session::solve(const Options& options) {
  current_.reset();
  const auto outcome = std::make_shared<Outcome>();
  solvers::Ranks* ranks = tables_.ranks();
  const auto run = [&] {
    ranks != nullptr ? together(*ranks, [&] { solve_part(*outcome, options, *ranks); }) : solve_into(*outcome, options);
  };
  if (const auto failed = guarded(outcome->diagnostics, run)) outcome->status = *failed;
  return current_ = outcome;
}

std::shared_ptr<const Outcome> Session::check() {
  const auto outcome = std::make_shared<Outcome>();
  outcome->status = guarded(outcome->diagnostics, [&] { prepare(*outcome); }).value_or(Status::checked);
  return outcome;
}

}  // namespace sep::runtime
