#include "session/edits.hpp"
#include "session/session.hpp"
#include "solvers/control.hpp"
#include "support/guard.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_case_messages = 20;

/// A column of the table of cases, and the `param` that it sets.
struct Lever {
  FieldPtr cells;
  std::shared_ptr<const Entry> param;

  [[nodiscard]] std::string name() const { return std::string(param->name()); }
  [[nodiscard]] bool is_blank(std::size_t row) const { return trimmed(cells->label(row)).empty(); }

  /// A cell is never an expression, as 2024-01-31 and 10-20 would then be numbers.
  [[nodiscard]] Value value(std::size_t row) const {
    const Kind stated = param->node->children.back().kind;
    const std::string text = cells->label(row);
    cells->require_readable(Indices::run(row, 1), {});
    if (stated == Kind::string) return text_value(text);
    if (!std::isnan(cells->numbers()[row])) return {Column(cells->numbers()[row])};
    if (text.starts_with('[') || text == "inf" || text == "-inf") return constant_value(name(), text);
    if (stated != Kind::item)
      cells->fail_not_number_with(row, "write a plain number, or leave the cell blank for the model's own value");
    return text_value(text);
  }
};

std::shared_ptr<const Entry> param_for(const Script& script, const std::string& header, const std::string& file) {
  std::vector<std::string> known;
  std::vector<std::shared_ptr<const Entry>> alike;
  for (const auto& entry : script.entries) {
    if (entry->kind() != Kind::param) continue;
    if (entry->name() == header) return entry;
    known.emplace_back(entry->name());
    if (folded(entry->name()) == folded(header)) alike.push_back(entry);
  }
  if (alike.size() == 1) return alike[0];
  fail(Place{}, format("the column `{}` of {} is no param of the model", shortened(header), file),
       suggestion(
           header, known,
           format("it has {}; start the header of a column of notes with #", known.empty() ? "none" : listed(known))));
}

std::vector<Lever> levers_of(const Table& table, const Script& script) {
  std::vector<Lever> levers;
  for (std::size_t c = 1; c < table.columns.size(); ++c) {
    Lever lever{table.columns[c], nullptr};
    const auto is_filled = [&](std::size_t row) { return !lever.is_blank(row); };
    if (table.headers[c].starts_with('#') || (table.headers[c].empty() && where(table.rows, is_filled).empty()))
      continue;
    lever.param = param_for(script, table.headers[c], table.name);
    if (std::ranges::count(levers, lever.param, &Lever::param) > 0)
      fail(Place{}, format("two columns of {} set `{}`", table.name, lever.name()), "keep one of them");
    levers.push_back(std::move(lever));
  }
  if (levers.empty())
    fail(Place{}, format("{} has no column that sets a param", table.name),
         "the first column names the cases, and each other one has a param's name as its header");
  return levers;
}

void require_distinct_names(const Table& table) {
  const Field& names = *table.columns[0];
  require_filled(names, Indices::run(0, table.rows), {});
  for (std::size_t row = 0; row < table.rows; ++row) {
    if (names.find(names.label(row)) < row)
      throw Failure(
          names.fault(row, format("two cases are called `{}`", shortened(names.label(row))), "rename one", {}));
  }
}

/// Says each thing once. A case without an answer is a finding, and no error.
void pass_on_messages(const Scenario& scenario, std::vector<std::string>& said, std::vector<Diagnostic>& all) {
  const Status status = scenario.result.status();
  for (Diagnostic diagnostic : scenario.result.diagnostics()) {
    if (diagnostic.severity == Severity::note || said.size() == most_case_messages ||
        std::ranges::count(said, diagnostic.message) > 0)
      continue;
    said.push_back(diagnostic.message);
    diagnostic.message = format("in the case `{}`, {}", shortened(scenario.name), diagnostic.message);
    if (status != Status::error && status != Status::unsupported) diagnostic.severity = Severity::warning;
    all.push_back(std::move(diagnostic));
  }
}

class CaseSolver {
 public:
  CaseSolver(Session& session, std::vector<Lever> levers, const Options& options)
      : session_(session), levers_(std::move(levers)), options_(options), own_values_(session.script().parameters) {}

  Result solve(std::size_t row) {
    const Reply set = reply_to([&](Reply&) { set_parameters(row); });
    if (!set.ok()) return Result(set);
    Options own = options_;
    own.time_limit = std::max(0.0, options_.time_limit - clock_.seconds());
    own.progress = nullptr;
    const std::shared_ptr<const Outcome> outcome = session_.solve(own);
    solvers::Control(options_, clock_).report("scenarios, solve", row + 1, outcome->answer.certificate.gap);
    return Access::wrap(outcome);
  }

 private:
  void set_parameters(std::size_t row) {
    // Going back to the model's own values costs a fresh evaluation, so it is done only for a blank cell.
    if (std::ranges::any_of(levers_, [&](const Lever& lever) { return lever.is_blank(row); }))
      session_.change_data([&](Script& script) { script.parameters = own_values_; });
    for (const Lever& lever : levers_) {
      if (!lever.is_blank(row)) session_.set_parameter(lever.name(), lever.value(row));
    }
  }

  Session& session_;
  std::vector<Lever> levers_;
  const Options& options_;
  Overrides own_values_;
  solvers::Stopwatch clock_;
};

}  // namespace

void run_scenarios(Session& session, const Table& table, const Options& options, ScenarioData& data) {
  data.script = std::make_shared<Script>(session.script());
  if (table.rows > limits::scenarios)
    fail(Place{}, format("{} has more cases than the limit of {}", table.name, limits::scenarios), "split it");
  data.diagnostics = table.warnings;
  require_distinct_names(table);
  const std::vector<Lever> levers = levers_of(table, session.script());
  for (const Lever& lever : levers) data.parameters.push_back(lever.name());
  const Session::Excursion excursion(session);
  CaseSolver solver(session, levers, options);
  std::vector<std::string> said;
  for (std::size_t row = 0; row < table.rows; ++row) {
    std::vector<Setting>& settings = data.settings.emplace_back();
    for (const Lever& lever : levers) {
      const bool is_text = lever.param->node->children.back().kind == Kind::string;
      settings.push_back({is_text ? not_a_number : lever.cells->numbers()[row], lever.cells->label(row)});
    }
    data.cases.push_back({table.columns[0]->label(row), solver.solve(row)});
    pass_on_messages(data.cases.back(), said, data.diagnostics);
  }
}

}  // namespace sep::runtime
