#pragma once

#include "arguments.hpp"

namespace sep::cli {

/// Loads the model, if one is named, and applies --set and --table.
runtime::Reply open_model(runtime::Interpreter& interpreter, const Arguments& arguments);

// Each returns the exit code.
int run_solve(const Arguments& arguments);
int run_explain(const Arguments& arguments);
int run_sweep(const Arguments& arguments);
int run_scenarios(const Arguments& arguments);
int run_format(const Arguments& arguments);
int run_repl(const Arguments& arguments);

}  // namespace sep::cli
