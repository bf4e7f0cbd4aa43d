#include <csignal>
#include <cstdlib>
#include <iostream>

#include "base/target.hpp"
#include "console.hpp"
#include "heap.hpp"
#include "mpi_ranks.hpp"
#include "publish.hpp"
#include "result_parts.hpp"
#include "session/session.hpp"
#include "session/together.hpp"
#include "support/guard.hpp"
#include "watch.hpp"

namespace sep::cluster {
namespace {

using runtime::Reply;

/// All ranks repeat the steps on the shared prices, and must get the same bits from them.
void agree_on_vector_target(solvers::Ranks& ranks) {
  const auto own = static_cast<int>(solvers::active_target().load());
  solvers::active_target() = static_cast<solvers::Target>(static_cast<int>(ranks.min(own)));
}

Reply open_together(runtime::Interpreter& interpreter, const cli::Arguments& arguments, solvers::Ranks& ranks) {
  return runtime::reply_to([&](Reply&) {
    runtime::together(ranks, [&] {
      runtime::throw_if_any(cli::open_model(interpreter, arguments).diagnostics);
      if (ranks.is_first()) require_no_stale_parts(arguments.part_outputs, ranks);
      runtime::Session& session = runtime::Access::session_of(interpreter);
      const std::string text = session.script().text("");
      if (ranks.broadcast(text) != text)
        runtime::fail(runtime::Place{}, "the ranks have not all read the same model",
                      "put it in a folder that every machine sees");
      session.tables().split_among(ranks);
    });
  });
}

/// The reports come between the parts' drafts and their names, so that no part outlasts a failure.
Reply save_all(const runtime::Result& result, const cli::Arguments& arguments, solvers::Ranks& ranks) {
  const auto save_reports = [&] {
    for (const std::string& path : ranks.is_first() ? std::span(arguments.outputs) : std::span<const std::string>())
      runtime::throw_if_any(result.save(path).diagnostics);
  };
  return runtime::reply_to(
      [&](Reply&) { write_parts(runtime::Access::outcome_of(result), arguments.part_outputs, ranks, save_reports); });
}

int run(cli::Arguments arguments, solvers::Ranks& ranks) {
  std::optional<RunWatch> watch;
  if (ranks.is_first()) {
    watch.emplace(arguments.options.time_limit, arguments.json);
    arguments.options.progress = [&own = *watch](const solvers::Progress&) { own.solve_has_begun(); };
  }
  agree_on_vector_target(ranks);
  // The process ends next, which frees a large model much sooner than taking it apart would.
  static auto& interpreter = *new runtime::Interpreter;
  const Reply opened = open_together(interpreter, arguments, ranks);
  const runtime::Result solved = opened.ok() ? interpreter.solve(arguments.options) : runtime::Result(opened);
  if (watch) watch->solve_has_begun();
  const bool is_optimal = solved.status() == runtime::Status::optimal;
  const Reply written = is_optimal ? save_all(solved, arguments, ranks) : Reply();
  if (!ranks.is_first()) return cli::exit_ok;
  cli::publish(solved, arguments, opened.ok() && !is_optimal);
  return cli::print_reply(written) ? cli::exit_code_of(solved.status()) : cli::exit_error;
}

int run_rank(int argc, char** argv, solvers::Ranks& ranks) try {
  // Only the first rank has anything to say, and its exit code is the run's.
  const auto parsed = cli::parse_cluster_arguments(argc, argv, ranks.is_first());
  const int code =
      std::holds_alternative<int>(parsed) ? std::get<int>(parsed) : run(std::get<cli::Arguments>(parsed), ranks);
  if (!ranks.is_first()) return cli::exit_ok;
  return std::cout.flush() ? code : cli::exit_error;
} catch (const std::exception& error) {
  std::cerr << "error on rank " << ranks.rank() << ": " << error.what() << '\n';
  MpiSession::abort(cli::exit_error);
}

}  // namespace
}  // namespace sep::cluster

int main(int argc, char** argv) {
  // A file size limit then shows as a failed write, which can be reported.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // mpirun gives each rank a terminal, wherever its own output goes.
  ::setenv("TERM", "dumb", 1);
  sep::cli::prepare_heap();
  const sep::cluster::MpiSession session(argc, argv);
  sep::cluster::MpiRanks ranks(session);
  return sep::cluster::run_rank(argc, argv, ranks);
}
