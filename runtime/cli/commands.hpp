#pragma once

#include "publish.hpp"

namespace sep::cli {

// Each returns the exit code.
int run_solve(const Arguments& arguments);
int run_explain(const Arguments& arguments);
int run_sweep(const Arguments& arguments);
int run_scenarios(const Arguments& arguments);
int run_format(const Arguments& arguments);
int run_repl(const Arguments& arguments);

}  // namespace sep::cli
