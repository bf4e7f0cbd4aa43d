#pragma once

// The start and the end of every command that solves.

#include <unistd.h>

#include <iostream>

#include "arguments.hpp"
#include "console.hpp"

namespace sep::cli {

runtime::Reply read_standard_input();

/// Loads the model, if there is one, and gives it the data that the arguments name.
runtime::Reply open_model(runtime::Interpreter& interpreter, const Arguments& arguments);

int exit_code_of(runtime::Status status);

/// Shows a report, and writes its files if `save`. Returns whether they were all written.
template <class Report>
bool publish(const Report& report, const Arguments& arguments, bool save) {
  runtime::Style style = style_for(STDOUT_FILENO);
  style.brief = arguments.brief || arguments.command == Command::check;
  style.verbose = arguments.verbose;
  report.write(std::cout, arguments.json ? runtime::Format::json : runtime::Format::text, style);
  if (!arguments.json) print_diagnostics(report.diagnostics());
  bool written = true;
  for (const std::string& path : arguments.outputs) written = (!save || print_reply(report.save(path))) && written;
  return written;
}

}  // namespace sep::cli
