#include "publish.hpp"

namespace sep::cli {

using runtime::Reply;
using runtime::Status;

Reply read_standard_input() { return runtime::read_model_file("/dev/stdin"); }

Reply open_model(runtime::Interpreter& interpreter, const Arguments& arguments) {
  Reply reply;
  if (!arguments.models.empty() && arguments.models[0] != "-") {
    reply = interpreter.load_file(arguments.models[0]);
  } else if (!arguments.models.empty()) {
    reply = read_standard_input();
    if (reply.ok()) reply = interpreter.load(std::move(reply.text), "<stdin>");
  }
  const auto name_of = [](const std::string& assignment) { return assignment.substr(0, assignment.find('=')); };
  const auto value_of = [](const std::string& assignment) { return assignment.substr(assignment.find('=') + 1); };
  for (const std::string& table : arguments.tables) interpreter.set_table_file(name_of(table), value_of(table));
  if (!arguments.baseline.empty()) interpreter.set_baseline_file(arguments.baseline);
  for (const std::string& parameter : arguments.parameters) {
    if (reply.ok()) reply = interpreter.set_parameter_text(name_of(parameter), value_of(parameter));
  }
  return reply;
}

int exit_code_of(Status status) {
  switch (status) {
    case Status::optimal:
    case Status::checked: return exit_ok;
    case Status::infeasible: return exit_infeasible;
    case Status::unbounded: return exit_unbounded;
    case Status::stopped: return exit_stopped;
    default: return exit_error;
  }
}

}  // namespace sep::cli
