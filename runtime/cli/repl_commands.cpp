#include "repl_commands.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <sstream>
#include <utility>

#include "changes.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "help.hpp"

namespace sep::cli {
namespace {

constexpr std::array<std::string_view, 18> keywords{
    "baseline",   "param", "let",     "set",    "table", "def",  "var",   "minimize", "maximize",
    "subject to", "print", "integer", "binary", "then",  "else", "solve", "help",     "quit"};

std::string_view stripped(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(" \t;") + 1 - first);
}

/// A path as a shell would take it: without quotes, and with ~ as the home folder.
std::string typed_path(std::string path) {
  if (path.size() >= 2 && (path[0] == '"' || path[0] == '\'') && path.back() == path[0])
    path = path.substr(1, path.size() - 2);
  const char* home = std::getenv("HOME");  // nothing sets the environment
  return path.starts_with("~/") && home != nullptr ? home + path.substr(1) : path;
}

std::vector<std::string> paths_beside(const std::string& typed) {
  const std::string folder = typed.substr(0, typed.rfind('/') + 1);
  std::vector<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder.empty() ? "." : typed_path(folder), error);
       !error && entry != std::filesystem::directory_iterator(); entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    std::error_code ignored;
    if (!name.starts_with('.') || typed.size() > folder.size())
      paths.push_back(folder + name + (entry->is_directory(ignored) ? "/" : ""));
  }
  return paths;
}

bool refuse(std::string message, std::string help) {
  print_error(std::move(message), std::move(help));
  return false;
}

template <class Report>
void show_report(const Report& report) {
  report.write(std::cout, runtime::Format::text, style_for(STDOUT_FILENO));
  print_diagnostics(report.diagnostics());
}

/// The subscript that a line ends in.
struct OpenSubscript {
  std::string name;
  std::size_t place = 0;
  std::size_t quote = std::string::npos;  ///< where a text that is not closed begins
};

std::optional<OpenSubscript> open_subscript(const std::string& line) {
  std::vector<OpenSubscript> open;
  std::size_t quote = std::string::npos;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') quote = quote == std::string::npos ? i : std::string::npos;
    if (quote != std::string::npos) continue;
    if (line[i] == '[' || line[i] == '(') {
      const std::size_t start = i == 0 ? 0 : line.find_last_of(" \t+-*/@^()[],;:=<>", i - 1) + 1;
      // A column, as in `t.cost[`, has the keys of its table.
      open.push_back({line[i] == '[' ? line.substr(start, std::min(i, line.find('.', start)) - start) : ""});
    }
    if (line[i] == ',' && !open.empty()) ++open.back().place;
    if ((line[i] == ']' || line[i] == ')') && !open.empty()) open.pop_back();
  }
  if (open.empty()) return std::nullopt;
  open.back().quote = quote;
  return open.back();
}

/// Keeps the words that go on from what is typed.
Completion completed(Completion completion, const std::string& line) {
  std::erase_if(completion.words,
                [&](const std::string& word) { return !word.starts_with(line.substr(completion.start)); });
  std::ranges::sort(completion.words);
  completion.words.erase(std::unique(completion.words.begin(), completion.words.end()), completion.words.end());
  return completion;
}

}  // namespace

std::span<const Workbench::Action> Workbench::actions() {
  static constexpr auto all = std::to_array<Action>({
      {"solve", "", "solve, and say what moved", &Workbench::solve},
      {"show", "[NAME]", "show the last answer again, or one name's value", &Workbench::show},
      {"list", "", "list the statements, numbered", &Workbench::list},
      {"drop", "NAME|NUMBER", "remove a statement", &Workbench::drop},
      {"undo", "", "take back the last change", &Workbench::undo},
      {"explain", "[NAME]", "say why the answer is what it is", &Workbench::explain},
      {"sweep", "PARAM=LO..HI [STEPS]", "solve along a parameter", &Workbench::sweep},
      {"scenarios", "FILE", "solve each case of a table", &Workbench::scenarios},
      {"load", "FILE", "replace the model by a file", &Workbench::load},
      {"save", "[FILE]", "write the model to a file", &Workbench::save},
      {"export", "FILE", "write the answer as .xlsx, .csv, .json or .html", &Workbench::export_result},
      {"reset", "", "start afresh", &Workbench::reset},
      {"help", "[TOPIC]", "this list, or a topic", &Workbench::help},
      {"quit", "", "leave", &Workbench::quit},
  });
  return all;
}

bool Workbench::open() {
  if (!print_reply(open_model(interpreter_, arguments_))) return false;
  if (arguments_.models.empty()) return true;

  report_loaded();
  return true;
}

bool Workbench::is_command(std::string_view line) {
  line = stripped(line);
  const bool asks_help = line.starts_with("help ") && line.find_first_of("=<>+*") == std::string_view::npos;
  return line.starts_with(':') || line == "solve" || line == "help" || line == "quit" || line == "exit" || asks_help;
}

bool Workbench::run_command(std::string_view line) {
  line = stripped(line);
  if (line.starts_with(':')) line.remove_prefix(1);
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  const std::string argument(stripped(line.substr(word.size())));
  const auto matches = [&](const Action& action) { return action.name.starts_with(word == "exit" ? "quit" : word); };
  if (std::ranges::count_if(actions(), matches) != 1)
    return refuse(fmt::format("there is no command `:{}`", word), "`:help` lists them");
  const Action& action = *std::ranges::find_if(actions(), matches);
  const bool fits =
      argument.empty() ? action.argument.empty() || action.argument.starts_with('[') : !action.argument.empty();
  if (fits) return (this->*action.run)(argument);
  return refuse(fmt::format("`:{}` takes {}", action.name, argument.empty() ? "an argument" : "no argument"),
                fmt::format("write `:{}{}{}`", action.name, argument.empty() ? " " : "", action.argument));
}

bool Workbench::add(const std::string& text) { return print_reply(interpreter_.add(text)); }

bool Workbench::solve(const std::string& /*argument*/) {
  print_reply(interpreter_.refresh_tables());
  const runtime::Result result = interpreter_.solve(SolveWatch(arguments_.options).options());
  show_report(result);
  if (result.variable_count() > 0) {
    if (last_point_) std::cout << '\n' << describe_changes(*last_point_, result);
    last_point_ = result;
  }
  return result.status() != runtime::Status::error && result.status() != runtime::Status::unsupported;
}

bool Workbench::has_current_result() const {
  return interpreter_.result() || refuse("there is no answer to the model as it stands", "type `solve`");
}

bool Workbench::show(const std::string& argument) {
  if (!argument.empty())
    return add(argument.find_first_of("=<>") == std::string::npos ? argument : "(" + argument + ")");
  const std::optional<runtime::Result> result = interpreter_.result();
  if (result) show_report(*result);
  return has_current_result();
}

bool Workbench::export_result(const std::string& argument) {
  const std::optional<runtime::Result> result = interpreter_.result();
  return result ? print_reply(result->save(typed_path(argument))) : has_current_result();
}

bool Workbench::list(const std::string& /*argument*/) {
  const std::vector<std::string> statements = interpreter_.statements();
  if (statements.empty()) std::cout << "There are no statements to list.\n";
  for (std::size_t i = 0; i < statements.size(); ++i) {
    std::istringstream lines(statements[i]);
    std::string label = std::to_string(i + 1);
    for (std::string line; std::getline(lines, line); label.clear()) {
      std::cout << fmt::format("{:>3}  {}\n", label, lang::printable(line.substr(0, line.find('\r'))));
    }
  }
  return true;
}

bool Workbench::drop(const std::string& argument) { return print_reply(interpreter_.drop(argument)); }

bool Workbench::undo(const std::string& /*argument*/) {
  const std::vector<std::string> before = interpreter_.statements();
  if (!print_reply(interpreter_.undo())) return false;
  std::cout << describe_undo(before, interpreter_.statements());
  return true;
}

bool Workbench::explain(const std::string& argument) {
  return print_reply(interpreter_.explain(argument, SolveWatch(arguments_.options).options()));
}

bool Workbench::sweep(const std::string& argument) {
  std::istringstream words(argument);
  std::string first;
  std::string count;
  words >> first >> count;
  if (count == "--steps") words >> count;
  const std::optional<SweepRange> range = parse_range(first);
  const bool is_count = count.size() < 10 && count.find_first_not_of("0123456789") == std::string::npos;
  if (!range || !is_count)
    return refuse("this is not a range to sweep", "write, for example, `:sweep budget=10..50 8`");
  const runtime::Sweep sweep = interpreter_.sweep(range->parameter, range->from, range->to,
                                                  count.empty() ? default_sweep_steps : std::stoul(count),
                                                  SolveWatch(arguments_.options).options());
  show_report(sweep);
  return sweep.ok();
}

bool Workbench::scenarios(const std::string& argument) {
  const runtime::Scenarios all = interpreter_.scenarios(typed_path(argument), SolveWatch(arguments_.options).options());
  show_report(all);
  return all.ok();
}

bool Workbench::note_file(const std::string& path) {
  std::error_code missing;
  const auto written = std::filesystem::last_write_time(path, missing);
  return !missing &&
         std::exchange(known_files_[std::filesystem::weakly_canonical(path, missing).string()], written) != written;
}

void Workbench::report_loaded() {
  last_point_.reset();
  const std::string path = interpreter_.path();
  note_file(path);
  std::cout << fmt::format("loaded {}\n", path.empty() ? "the model" : lang::printable(path));
  print_diagnostics(interpreter_.check().diagnostics());
}

bool Workbench::load(const std::string& argument) {
  const bool had_changes = has_unsaved_changes();
  if (!print_reply(interpreter_.load_file(typed_path(argument)))) return false;
  report_loaded();
  if (had_changes) std::cout << "The model before it had unsaved changes; `:undo` brings it back.\n";
  return true;
}

bool Workbench::save(const std::string& argument) {
  const std::string path = argument.empty() ? interpreter_.path() : typed_path(argument);
  if (path.empty()) return refuse("the model has no file yet", "write `:save plan.sep`");
  if (path.ends_with(".xlsx") || path.ends_with(".csv") || path.ends_with(".json") || path.ends_with(".html"))
    return refuse("`:save` writes the model", fmt::format("for the answer, write `:export {}`", path));
  // A script means what it says, but a person may have picked the wrong name.
  if (note_file(path) && isatty(STDIN_FILENO) == 1)
    return refuse(fmt::format("{} has content that was not loaded here", path), "save again to replace it");
  if (!print_reply(interpreter_.save(path))) return false;
  note_file(path);
  std::cout << "saved " << lang::printable(path) << '\n';
  return true;
}

bool Workbench::reset(const std::string& /*argument*/) {
  interpreter_.reset();
  last_point_.reset();

  std::cout << "The model is empty; `:undo` brings it back.\n";
  return true;
}

bool Workbench::help(const std::string& argument) {  // an Action
  std::string topics;
  for (const HelpTopic& topic : help_topics) {
    if (topic.name == argument) return static_cast<bool>(std::cout << topic.text);
    topics += fmt::format("{}{}", topics.empty() ? "" : ", ", topic.name);
  }
  const auto is_asked = [&](const Action& action) {
    return argument.empty() || argument == action.name || argument == fmt::format(":{}", action.name);
  };
  if (std::ranges::none_of(actions(), is_asked))
    return refuse(fmt::format("there is no help on `{}`", argument), "the topics are " + topics);
  if (argument.empty()) std::cout << "A statement adds to the model, and an expression shows its value.\n\n";
  for (const Action& action : actions()) {
    if (is_asked(action))
      std::cout << fmt::format("  {:<29} {}\n", fmt::format(":{} {}", action.name, action.argument), action.purpose);
  }
  if (argument.empty()) std::cout << "\nTopics: " << topics << ".\n";
  return true;
}

bool Workbench::quit(const std::string& /*argument*/) { return quit_ = true; }

Completion Workbench::complete(const std::string& line) {
  Completion completion{line.find_last_of(" \t+-*/@^()[],;:=<>") + 1, {}};
  const std::size_t space = line.find(' ');
  const std::string_view command = line.starts_with(':') ? std::string_view(line).substr(1, space - 1) : "";
  if (line.starts_with(':') && space == std::string::npos) {
    for (const Action& action : actions())
      completion.words.push_back(fmt::format("{}{}", action.name, action.argument.empty() ? "" : " "));
  } else if (command == "help") {
    for (const HelpTopic& topic : help_topics) completion.words.emplace_back(topic.name);
  } else if (command == "load" || command == "save" || command == "export" ||
             (line.starts_with("table") && std::ranges::count(line, '"') == 1)) {
    completion.start = command.empty() ? line.find('"') + 1 : space + 1;
    completion.words = paths_beside(line.substr(completion.start));
  } else {
    completion.words = interpreter_.names();
    if (const std::optional<OpenSubscript> subscript = open_subscript(line)) {
      const std::vector<std::string> keys = interpreter_.keys(subscript->name, subscript->place);
      completion.words.insert(completion.words.end(), keys.begin(), keys.end());
      if (subscript->quote != std::string::npos) return completed({subscript->quote, keys}, line);
    }
    // After `g.`, where g runs over some table's rows, any table's columns may be meant.
    const std::size_t dot = line.find('.', completion.start);
    const std::string owner = dot == std::string::npos ? "" : line.substr(completion.start, dot - completion.start);
    const bool is_index = !owner.empty() && std::ranges::count(completion.words, owner) == 0;
    for (std::string& word : completion.words) {
      if (is_index && word.find('.') != std::string::npos) word.replace(0, word.find('.'), owner);
    }
    if (owner.empty())
      std::erase_if(completion.words, [](const std::string& word) { return word.find('.') != std::string::npos; });
    if (command.empty()) completion.words.insert(completion.words.end(), keywords.begin(), keywords.end());
  }
  return completed(std::move(completion), line);
}

}  // namespace sep::cli
