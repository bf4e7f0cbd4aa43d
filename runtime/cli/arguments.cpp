#include "arguments.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <iostream>

namespace sep::cli {
namespace {

constexpr const char* footer = R"(Examples:
  sep plan.sep --set demand=5000 -o plan.csv
  sep plan.sep --scenarios cases.csv -o cases.xlsx
  sep explain plan.sep balance
  sep sweep plan.sep demand=3000..6000 -o report.html
  sep                                    (the REPL)

Exit codes: 0 optimal, 1 error or unsupported, 2 wrong use, 3 infeasible, 4 unbounded, 5 stopped.)";

std::optional<double> read_number(std::string_view text) {
  std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
  std::erase(digits, '_');
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return error == std::errc() && end == digits.data() + digits.size() && std::isfinite(value) ? std::optional(value)
                                                                                              : std::nullopt;
}

CLI::Validator must(std::string problem, bool (*holds)(const std::string&)) {
  return {[problem = std::move(problem), holds](const std::string& text) {
            return holds(text) ? "" : "`" + text + "` " + problem;
          },
          ""};
}

/// CLI11 would read 010 as octal.
CLI::Validator decimal() {
  return {[](std::string& text) {
            const std::optional<double> number = read_number(text);
            if (number && *number == std::floor(*number)) text = fmt::format("{:.0f}", *number);
            return std::string();
          },
          ""};
}

bool is_assignment(const std::string& text) { return text.find('=') != std::string::npos && text.front() != '='; }

bool is_output_name(const std::string& path) {
  const std::string name = CLI::detail::to_lower(path);
  return name.ends_with(".xlsx") || name.ends_with(".csv") || name.ends_with(".json") || name.ends_with(".html") ||
         name.ends_with(".txt");
}

void add_data_options(CLI::App& app, Arguments& arguments) {
  const CLI::Validator assignment = must("has no `=` after a name", is_assignment);
  app.add_option("--set", arguments.parameters, "Give a parameter another value")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false)
      ->check(assignment);
  app.add_option("--table", arguments.tables, "Read a table from another file")
      ->type_name("NAME=FILE")
      ->allow_extra_args(false)
      ->check(assignment);
}

void add_solve_options(CLI::App& app, Arguments& arguments) {
  add_data_options(app, arguments);
  app.add_option("--threads", arguments.options.threads, "Use at most N threads (default: every core allowed)")
      ->type_name("N")
      ->transform(decimal())
      ->check(must("is not from 1 to 1024",
                   [](const std::string& text) { return read_number(text) >= 1 && read_number(text) <= 1024; }));
  app.add_option("--time-limit", arguments.options.time_limit, "Stop with the best point so far")
      ->type_name("SECONDS")
      ->check(must("is not a number of seconds", [](const std::string& text) { return read_number(text) >= 0; }));
  app.add_option("--gap", arguments.options.gap, "The relative gap that a global search must prove (default: 1e-6)")
      ->type_name("GAP")
      ->check(must("is not from 0 to below 1",
                   [](const std::string& text) { return read_number(text) >= 0 && read_number(text) < 1; }));
}

void add_output_options(CLI::App& app, Arguments& arguments) {
  app.add_flag("--json", arguments.json, "Write one JSON object to standard output");
  app.add_flag("--brief", arguments.brief, "Leave out the variables and constraints");
  app.add_option("-o,--output", arguments.outputs, "Also write an .xlsx, .csv, .json, .html or .txt file")
      ->type_name("FILE")
      ->allow_extra_args(false)
      ->check(must("does not end in .xlsx, .csv, .json, .html or .txt", is_output_name));
}

CLI::App& add_command(CLI::App& app, Command command, const std::string& name, const std::string& purpose,
                      Arguments& arguments) {
  return *app.add_subcommand(name, purpose)->footer("")->callback([&arguments, command] {
    arguments.command = command;
  });
}

void add_commands(CLI::App& app, Arguments& arguments, std::string& model, std::string& range) {
  const auto add_model = [&](CLI::App& command) {
    command.add_option("MODEL", model, "A .sep, .qps or .mps file, or - for standard input")->type_name("")->required();
  };
  CLI::App& check = add_command(app, Command::check, "check", "Report errors and the form, without solving", arguments);
  add_model(check);
  add_data_options(check, arguments);
  check.add_flag("--json", arguments.json, "Write one JSON object to standard output");

  CLI::App& explain = add_command(app, Command::explain, "explain", "Say why the answer is what it is", arguments);
  add_model(explain);
  explain.add_option("NAME", arguments.subject, "A variable or a constraint; without one, the whole model")
      ->type_name("");
  add_solve_options(explain, arguments);

  CLI::App& sweep = add_command(app, Command::sweep, "sweep", "Solve along the values of one parameter", arguments);
  add_model(sweep);
  sweep.add_option("RANGE", range, "PARAM=LO..HI")
      ->type_name("")
      ->required()
      ->check(must("is not of the form PARAM=LO..HI",
                   [](const std::string& text) { return parse_range(text).has_value(); }));
  sweep.add_option("--steps", arguments.steps, "Cut the range into N steps (default: 20)")
      ->type_name("N")
      ->transform(decimal())
      ->check(must("is not 1 or more", [](const std::string& text) { return read_number(text) >= 1; }));
  add_output_options(sweep, arguments);
  add_solve_options(sweep, arguments);

  CLI::App& format = add_command(app, Command::format, "fmt", "Tidy the layout of model files, in place", arguments);
  format.add_option("FILE", arguments.models, "Model files, or - to filter standard input")->type_name("")->required();
  format.add_flag("--check", arguments.check_only, "Change nothing; exit with 1 if a file would change");

  // Some editors always pass --stdio.
  add_command(app, Command::lsp, "lsp", "Serve an editor, on standard input and output", arguments)
      .add_flag("--stdio")
      ->group("");
}

constexpr const char* cluster_footer = R"(Example:
  mpirun -n 64 sep-mpi model.sep -o "plan-*.csv" -o report.json

The model needs a table in parts, such as: table e = "edges-*.csv" split user;
Exit codes are those of sep.)";

bool is_cluster_output(const std::string& path) {
  const std::string name = CLI::detail::to_lower(path);
  const auto stars = std::ranges::count(name, '*');
  return stars <= 1 && (name.ends_with(".json") || name.ends_with(stars == 1 ? ".csv" : ".txt"));
}

/// Nothing if the arguments were taken; otherwise the exit code.
std::optional<int> parse_or_explain(CLI::App& app, bool speaks, const std::function<void()>& parse) try {
  parse();
  return std::nullopt;
} catch (const CLI::Success& request) {
  return speaks ? app.exit(request) : exit_ok;
} catch (const CLI::Error& error) {
  if (speaks)
    std::cerr << "error: " << lang::printable(error.what()) << "\n  = help: see `" << app.get_name() << " --help`\n";
  return exit_usage;
}

}  // namespace

std::variant<Arguments, int> parse_cluster_arguments(int argc, char** argv, bool speaks) {
  Arguments arguments{.models = {""}, .options = {.threads = 1}};
  std::vector<std::string> outputs;
  CLI::App app("sep-mpi solves a model whose largest table is in parts, with each MPI rank reading its own.",
               "sep-mpi");
  app.get_formatter()->column_width(28);
  app.set_version_flag("--version", "sep-mpi " SEP_VERSION);
  app.add_option("MODEL", arguments.models[0], "A .sep file")
      ->type_name("")
      ->required()
      ->check(
          must("is no file; every rank has to read the model", [](const std::string& path) { return path != "-"; }));
  app.add_flag("--json", arguments.json, "Write one JSON object to standard output");
  app.add_flag("--brief", arguments.brief, "Leave out the variables and constraints");
  app.add_option("-o,--output", outputs, "Write NAME-*.csv or NAME-*.json on each rank, or the report as .json or .txt")
      ->type_name("FILE")
      ->allow_extra_args(false)
      ->check(must("is neither parts, as in \"plan-*.csv\" or \"plan-*.json\", nor a report in .json or .txt",
                   is_cluster_output));
  app.add_flag("-v,--verbose", arguments.verbose, "Show what was tried, why it ended and how long it took");
  add_solve_options(app, arguments);
  app.get_option("--threads")->description("Use at most N threads on each rank (default: 1)");
  app.remove_option(app.get_option("--gap"));
  app.footer(cluster_footer);
  if (const std::optional<int> code = parse_or_explain(app, speaks, [&] { app.parse(argc, argv); })) return *code;
  for (const std::string& path : outputs)
    (path.find('*') != std::string::npos ? arguments.part_outputs : arguments.outputs).push_back(path);
  return arguments;
}

std::optional<SweepRange> parse_range(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::size_t dots = text.find("..", equals);
  if (equals == 0 || dots == std::string_view::npos) return std::nullopt;
  const std::optional<double> from = read_number(text.substr(equals + 1, dots - equals - 1));
  const std::optional<double> to = read_number(text.substr(dots + 2));
  return from && to ? std::optional(SweepRange{std::string(text.substr(0, equals)), *from, *to}) : std::nullopt;
}

std::variant<Arguments, int> parse_arguments(int argc, char** argv) {
  Arguments arguments;
  std::string model;
  std::string range;
  bool interactive = false;
  CLI::App app("sep divides limited resources among activities, and certifies the answer.", "sep");
  app.get_formatter()->column_width(28);
  app.set_version_flag("--version", "sep " SEP_VERSION);
  app.add_option("MODEL", model, "A .sep, .qps or .mps file, or - for standard input")->type_name("");
  app.add_flag("-i,--interactive", interactive, "Open the model in the REPL");
  add_output_options(app, arguments);
  app.add_flag("-v,--verbose", arguments.verbose, "Show what was tried, why it ended and how long it took");
  app.add_option("--baseline", arguments.baseline, "Compare the answer with an earlier result")->type_name("FILE");
  app.add_option("--scenarios", arguments.scenarios, "Solve each case of a table, side by side")
      ->type_name("FILE")
      ->excludes("--baseline")
      ->excludes("-i");
  add_solve_options(app, arguments);
  add_commands(app, arguments, model, range);
  app.footer(footer)->require_subcommand(0, 1);
  const std::optional<int> code = parse_or_explain(app, true, [&] {
    app.parse(argc, argv);
    if (app.get_subcommands().empty() && (interactive || model.empty())) {
      if (arguments.json || !arguments.outputs.empty())
        throw CLI::ValidationError(
            "--json and -o need a model, and do not go with the REPL; a model on a pipe is given as -");
      arguments.command = Command::repl;
    }
    if (app.count("--scenarios") > 0) {
      if (arguments.command != Command::solve) throw CLI::ValidationError("--scenarios needs a model, and no command");
      arguments.command = Command::scenarios;
    }
    if (app.count("--baseline") > 0 && (arguments.baseline.empty() || !app.get_subcommands().empty()))
      throw CLI::ValidationError("--baseline needs a file, and goes with no command");
  });
  if (code) return *code;
  if (!model.empty()) arguments.models = {model};
  arguments.range = parse_range(range).value_or(SweepRange{});
  return arguments;
}

}  // namespace sep::cli
