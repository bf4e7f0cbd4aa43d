#pragma once

// HiGHS is loaded when a model first needs it, so that it costs other models nothing at start-up.

#include <cstdint>

namespace sep::solvers {

/// The part of HiGHS's C interface that sep calls.
struct HighsLibrary {
  using Int = std::int32_t;
  using Callback = void (*)(int type, const char* message, const void* out, void* in, void* data);

  static constexpr Int by_rows = 2;
  static constexpr Int optimal = 7;
  static constexpr int on_simplex_step = 1;

  void* (*create)();
  void (*destroy)(void*);
  Int (*pass_mip)(void*, Int columns, Int rows, Int entries, Int format, Int sense, double offset, const double* costs,
                  const double* lower, const double* upper, const double* row_lower, const double* row_upper,
                  const Int* start, const Int* index, const double* value, const Int* integrality);
  Int (*change_costs)(void*, Int first, Int last, const double*);
  Int (*change_bounds)(void*, Int first, Int last, const double* lower, const double* upper);
  Int (*change_sides)(void*, Int row, double lower, double upper);
  Int (*set_bool)(void*, const char*, Int);
  Int (*set_int)(void*, const char*, Int);
  Int (*set_double)(void*, const char*, double);
  Int (*set_solution)(void*, const double*, const double*, const double*, const double*);
  Int (*set_callback)(void*, Callback, void*);
  Int (*start_callback)(void*, Int);
  const void* (*callback_item)(const void*, const char*);
  Int (*run)(void*);
  Int (*model_status)(const void*);
  Int (*get_solution)(const void*, double*, double*, double*, double*);
  Int (*get_int)(const void*, const char*, Int*);
  Int (*get_int64)(const void*, const char*, std::int64_t*);
  Int (*get_double)(const void*, const char*, double*);
};

/// Null if none is found. SEP_HIGHS names the one file to try; without it, these are tried in turn: beside this code,
/// beside the program, in ../lib/sep from there, where this build installs it, and the system's.
const HighsLibrary* highs_library();

}  // namespace sep::solvers
