#include "commands.hpp"

#include <algorithm>
#include <fstream>
#include <iostream>
#include <sstream>

#include "console.hpp"
#include "sep/lang/format.hpp"

namespace sep::cli {
namespace {

using runtime::Reply;
using runtime::Status;

bool open_or_report(runtime::Interpreter& interpreter, const Arguments& arguments) {
  const Reply opened = open_model(interpreter, arguments);
  if (!opened.ok()) publish(runtime::Result(opened), arguments, false);
  return opened.ok();
}

std::string with_line_ends_of(std::string_view original, std::string text) {
  if (original.find("\r\n") == std::string_view::npos) return text;
  std::string converted;
  for (const char c : text) converted += c == '\n' && !converted.ends_with('\r') ? "\r\n" : std::string(1, c);
  return converted;
}

/// A code page can only be guessed, so text that was not UTF-8 might be garbled for good by writing it back.
bool rewrite(const std::string& path, const std::string& decoded, const std::string& tidy) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  const std::string bytes = content.str();
  if (bytes.ends_with(decoded))
    return print_reply(runtime::write_file(path, bytes.substr(0, bytes.size() - decoded.size()) + tidy));
  print_error(path + " is not in UTF-8, so it was left as it is", "save it as UTF-8 first");
  return false;
}

int format_file(const std::string& path, bool check_only) {
  const bool piped = path == "-";
  const Reply file = piped ? read_standard_input() : runtime::read_model_file(path);
  const lang::Document document = lang::parse(file.text, piped ? "<stdin>" : path);
  print_diagnostics(file.ok() ? document.diagnostics : file.diagnostics);
  if (!file.ok() || !document.ok()) return exit_error;
  const std::string tidy = with_line_ends_of(file.text, lang::format(document));
  if (piped && !check_only) std::cout << tidy;
  if (tidy == file.text || (piped && !check_only)) return exit_ok;
  if (!check_only) return rewrite(path, file.text, tidy) ? exit_ok : exit_error;
  std::cout << lang::printable(document.source->name()) << " is not formatted\n";
  return exit_error;
}

}  // namespace

int run_solve(const Arguments& arguments) {
  // The process ends next, which frees a large model much sooner than taking it apart would.
  static auto& interpreter = *new runtime::Interpreter;
  const Reply opened = open_model(interpreter, arguments);
  const runtime::Result result = !opened.ok() ? runtime::Result(opened)
                                 : arguments.command == Command::check
                                     ? interpreter.check()
                                     : interpreter.solve(SolveWatch(arguments.options).options());
  // A model that did not load cannot say which files are its inputs, so none is written.
  const bool written = publish(result, arguments, opened.ok());
  return written || result.status() != Status::optimal ? exit_code_of(result.status()) : exit_error;
}

int run_explain(const Arguments& arguments) {
  runtime::Interpreter interpreter;
  if (!print_reply(open_model(interpreter, arguments))) return exit_error;
  const runtime::Result result = interpreter.solve(SolveWatch(arguments.options).options());
  const bool explained = print_reply(interpreter.explain(arguments.subject, SolveWatch(arguments.options).options()));
  return explained || result.status() != Status::optimal ? exit_code_of(result.status()) : exit_error;
}

int run_sweep(const Arguments& arguments) {
  runtime::Interpreter interpreter;
  if (!open_or_report(interpreter, arguments)) return exit_error;
  const SweepRange& range = arguments.range;
  const runtime::Sweep sweep = interpreter.sweep(range.parameter, range.from, range.to, arguments.steps,
                                                 SolveWatch(arguments.options).options());
  if (!publish(sweep, arguments, sweep.ok()) || !sweep.ok()) return exit_error;
  return std::ranges::count(sweep.points(), Status::stopped, &runtime::SweepPoint::status) > 0 ? exit_stopped : exit_ok;
}

int run_scenarios(const Arguments& arguments) {
  runtime::Interpreter interpreter;
  if (!open_or_report(interpreter, arguments)) return exit_error;
  const runtime::Scenarios all = interpreter.scenarios(arguments.scenarios, SolveWatch(arguments.options).options());
  const auto has = [&](int code) {
    return std::ranges::any_of(all.cases(),
                               [&](const runtime::Scenario& one) { return exit_code_of(one.result.status()) == code; });
  };
  if (!publish(all, arguments, all.ok()) || !all.ok() || has(exit_error)) return exit_error;
  return has(exit_stopped) ? exit_stopped : exit_ok;
}

int run_format(const Arguments& arguments) {
  int code = exit_ok;
  for (const std::string& path : arguments.models) code = std::max(code, format_file(path, arguments.check_only));
  return code;
}

}  // namespace sep::cli
