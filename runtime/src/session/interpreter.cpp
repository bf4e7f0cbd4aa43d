#include "sep/runtime/interpreter.hpp"

#include <filesystem>
#include <ostream>

#include "solvers/control.hpp"

#include "explain/explain.hpp"
#include "report/output_file.hpp"
#include "session/edits.hpp"
#include "session/host_arrays.hpp"
#include "session/session.hpp"
#include "support/guard.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"
#include "tables/gzip.hpp"

namespace sep::runtime {

bool Reply::ok() const { return std::ranges::count(diagnostics, Severity::error, &Diagnostic::severity) == 0; }

Session& Access::session_of(Interpreter& interpreter) { return *interpreter.session_; }

Interpreter::Interpreter() : session_(std::make_unique<Session>()) {}
Interpreter::Interpreter(Interpreter&& other) noexcept = default;
Interpreter& Interpreter::operator=(Interpreter&& other) noexcept = default;
Interpreter::~Interpreter() = default;

Reply Interpreter::load(std::string text, std::string name) {  // NOLINT(performance-unnecessary-value-param)
  return reply_to([&](Reply&) {
    const solvers::Stopwatch clock;
    check_file_size(name, text.size(), limits::model_bytes, {});
    session_->load(Bytes::of(std::move(text)), name, false);
    session_->add_read_time(clock.seconds());
  });
}

Reply Interpreter::load_file(const std::string& path) {
  return reply_to([&](Reply&) {
    const solvers::Stopwatch clock;
    session_->load(session_->tables().read(path, limits::model_bytes, {}), path, true);
    session_->add_read_time(clock.seconds());
  });
}

void Interpreter::set_parameter(const std::string& name, double value) {
  session_->set_parameter(name, {Column(value)});
}

void Interpreter::set_parameter(const std::string& name, std::span<const double> values) {
  session_->set_parameter(name, {Column::copy_of(values), domain_of({range_field(1, values.size()), nullptr}, true)});
}

Reply Interpreter::set_parameter_text(const std::string& name, const std::string& value) {
  return reply_to([&](Reply&) { session_->set_parameter(name, constant_value(name, value)); });
}

Reply Interpreter::set_parameter_array(const std::string& name, const ColumnView& values, std::span<const Axis> axes) {
  return reply_to([&](Reply&) { session_->set_parameter(name, array_value(name, values, axes)); });
}

// NOLINTNEXTLINE(performance-unnecessary-value-param)
Reply Interpreter::set_table(const std::string& name, std::vector<TableColumn> columns) {
  return reply_to([&](Reply&) { session_->set_table(name, {"", make_table(name, columns)}); });
}

Reply Interpreter::set_table_view(const std::string& name, std::span<const ColumnView> columns) {
  return reply_to([&](Reply&) { session_->set_table(name, {"", make_table(name, columns)}); });
}

void Interpreter::set_table_file(const std::string& name, std::string path) {
  session_->set_table(name, {std::move(path), nullptr});
}

void Interpreter::set_baseline_file(std::string path) {
  session_->change_data([&](Script& script) { script.baseline_file = std::move(path); });
}

void Interpreter::set_file_reader(FileReader reader) {
  session_->tables().set_reader(std::move(reader));
  session_->change_data([](Script&) {});
}

Result Interpreter::solve(const Options& options) { return Access::wrap(session_->solve(options)); }

std::optional<Result> Interpreter::result() const {
  return session_->current() ? std::optional(Access::wrap(session_->current())) : std::nullopt;
}

Result Interpreter::check() { return Access::wrap(session_->check()); }

Reply Interpreter::add(const std::string& text) {
  return reply_to([&](Reply& reply) {
    const auto document = std::make_shared<const lang::Document>(lang::parse(text, "<input>", {.interactive = true}));
    throw_if_any(document->diagnostics);
    add_document(*session_, document, reply);
  });
}

Reply Interpreter::drop(const std::string& name_or_number) {
  return reply_to([&](Reply& reply) { drop_statement(*session_, name_or_number, reply); });
}

Reply Interpreter::undo() {
  return reply_to([&](Reply&) { session_->undo(); });
}

void Interpreter::reset() { session_->commit({}, false); }

std::vector<std::string> Interpreter::statements() const {
  std::vector<std::string> texts;
  for (const auto& entry : session_->script().entries)
    texts.push_back(session_->script().statement_text(*entry, entry->folder));
  return texts;
}

Reply Interpreter::save(const std::string& path) {
  return reply_to([&](Reply&) {
    const Script& script = session_->script();
    if (session_->tables().is_redirected())
      fail(Place{}, "files cannot be written here", "the program that runs the model has taken over file access");
    require_editable(script);
    for (const auto& [name, given] : script.tables) {
      if (given.rows)
        fail(Place{}, format("table {} was given from memory, so a saved model could not find it", name),
             "write it to a file, and name that");
    }
    for (const auto& [name, given] : script.parameters) {
      if (given.domain && (!given.domain->is_positional() || given.domain->sets().size() > 1))
        fail(Place{}, format("the parameter {} was given with keys or axes, which a saved model would lose", name),
             "write it to a file, and read that as a table");
    }
    const std::vector<std::string> inputs = script.input_files();
    const std::string text = script.text(std::filesystem::path(path).parent_path().string());
    write_atomically(path, std::span(inputs).subspan(1), [&](std::ostream& out) { out << text; });
    session_->mark_saved(path);
  });
}

std::string Interpreter::path() const { return session_->script().path; }

Reply Interpreter::refresh_tables() {
  const std::vector<std::string> changed = session_->tables().forget_changed();
  if (changed.empty()) return {};
  session_->change_data([](Script&) {});
  return {{}, lang::printable(format("{} changed on disk, and will be read again", listed(changed))) + "\n"};
}

bool Interpreter::has_unsaved_changes() const { return session_->has_unsaved_changes(); }

std::vector<std::string> Interpreter::names() {
  std::vector<std::string> names;
  std::vector<Diagnostic> ignored;
  guarded(ignored, [&] { names = session_->compiled().names(); });
  return names;
}

std::vector<std::string> Interpreter::keys(const std::string& name, std::size_t place) {
  std::vector<std::string> keys;
  std::vector<Diagnostic> ignored;
  guarded(ignored, [&] { keys = session_->compiled().keys(name, place); });
  return keys;
}

Reply Interpreter::explain(const std::string& name, const Options& options) {
  const std::shared_ptr<const Outcome> outcome = session_->current() ? session_->current() : session_->solve(options);
  Reply reply{outcome->diagnostics, {}};
  guarded(reply.diagnostics, [&] {
    if (outcome->recognized && name.empty()) reply.text = explain_model(*outcome);
    if (outcome->has_point() && !name.empty()) reply.text = explain_name(*outcome, name, options);
  });
  return reply;
}

Sweep Interpreter::sweep(const std::string& parameter, double from, double to, std::size_t steps,
                         const Options& options) {
  const auto data = std::make_shared<SweepData>();
  data->parameter = parameter;
  guarded(data->diagnostics,
          [&] { run_sweep(*session_, std::min(from, to), std::max(to, from), steps, options, *data); });
  return Access::wrap(data);
}

Scenarios Interpreter::scenarios(const std::string& path, const Options& options) {
  const auto data = std::make_shared<ScenarioData>();
  data->file = path;
  const auto run = [&] {
    const TableRequest request{.name = path, .heading_lines = 1, .totals = Totals::keep};
    run_scenarios(*session_, read_table(session_->tables().read(path, limits::table_bytes, {}), request), options,
                  *data);
  };
  if (guarded(data->diagnostics, run)) data->cases.clear();
  return Access::wrap(data);
}

Scenarios Interpreter::scenarios_from(std::span<const ColumnView> cases, const Options& options) {
  const auto data = std::make_shared<ScenarioData>();
  const auto run = [&] { run_scenarios(*session_, *make_table("the table of cases", cases), options, *data); };
  if (guarded(data->diagnostics, run)) data->cases.clear();
  return Access::wrap(data);
}

Reply read_model_file(const std::string& path) {
  return reply_to([&](Reply& reply) {
    reply.text = decode(unpacked(read_bytes(path, limits::model_bytes, 1, {}), path, {}), path, {}).view;
  });
}

Reply write_file(const std::string& path, std::string_view content) {
  return reply_to([&](Reply&) { write_atomically(path, {}, [&](std::ostream& out) { out << content; }); });
}

}  // namespace sep::runtime
