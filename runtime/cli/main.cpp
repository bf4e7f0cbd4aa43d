#include <csignal>
#include <iostream>

#include "commands.hpp"
#include "console.hpp"
#include "heap.hpp"
#include "lsp/server.hpp"

namespace {

int run(const sep::cli::Arguments& arguments) {
  using sep::cli::Command;
  switch (arguments.command) {
    case Command::repl: return run_repl(arguments);
    case Command::explain: return run_explain(arguments);
    case Command::sweep: return run_sweep(arguments);
    case Command::scenarios: return run_scenarios(arguments);
    case Command::format: return run_format(arguments);
    case Command::lsp: return sep::lsp::serve();
    default: return run_solve(arguments);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  // A closed pipe or a file size limit then shows as a failed write, which can be reported.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  sep::cli::prepare_heap();
  const auto parsed = sep::cli::parse_arguments(argc, argv);
  const int code =
      std::holds_alternative<int>(parsed) ? std::get<int>(parsed) : run(std::get<sep::cli::Arguments>(parsed));
  if (std::cout.flush()) return code;
  sep::cli::print_error("cannot write to standard output", "the disk may be full, or the pipe closed");
  return sep::cli::exit_error;
} catch (const std::bad_alloc&) {
  std::cerr << "error: there is not enough memory\n";
  return sep::cli::exit_error;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return sep::cli::exit_error;
}
