#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sep/runtime/interpreter.hpp"

namespace sep::cli {

enum ExitCode : int {
  exit_ok = 0,
  exit_error = 1,
  exit_usage = 2,
  exit_infeasible = 3,
  exit_unbounded = 4,
  exit_stopped = 5
};

enum class Command { solve, repl, check, explain, sweep, scenarios, format, lsp };

struct SweepRange {
  std::string parameter;
  double from = 0;
  double to = 0;
};

inline constexpr std::size_t default_sweep_steps = 20;

struct Arguments {
  Command command = Command::solve;
  std::vector<std::string> models;              ///< only `fmt` takes several
  std::vector<std::string> parameters, tables;  ///< each NAME=VALUE
  std::vector<std::string> outputs;
  std::vector<std::string> part_outputs;  ///< of sep-mpi: each has a `*` for the rank
  std::string baseline, scenarios;        ///< files
  std::string subject;                    ///< what to explain
  SweepRange range;
  std::size_t steps = default_sweep_steps;
  bool json = false;
  bool brief = false;
  bool verbose = false;
  bool check_only = false;
  runtime::Options options;
};

/// The arguments, or the exit code once help or a usage error has been printed.
std::variant<Arguments, int> parse_arguments(int argc, char** argv);

/// The same for sep-mpi, of whose ranks only one `speaks`.
std::variant<Arguments, int> parse_cluster_arguments(int argc, char** argv, bool speaks);

/// Reads NAME=LO..HI.
std::optional<SweepRange> parse_range(std::string_view text);

}  // namespace sep::cli
