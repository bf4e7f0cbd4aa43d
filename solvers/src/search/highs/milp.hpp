#pragma once

#include <vector>

#include "problem/instance.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// A mixed-integer linear program, to be minimised.
struct Milp {
  struct Variable {
    double lower = 0, upper = 1;
    bool is_integer = false;
    double start = 0;  ///< its value in the best plan
    double unit = 1;   ///< HiGHS sees it in multiples of this, as its tolerances are absolute
    double cost = 0;
  };
  struct Constraint {
    std::vector<std::pair<Index, double>> entries;  ///< a variable may come more than once
    double lower = -infinity, upper = infinity;
    double unit = 0;  ///< 0 to go by its largest term
  };

  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  double offset = 0;
  double cost_unit = 1;
  bool has_start = false;

  Index add(const Variable& variable) {
    variables.push_back(variable);
    return to_index(variables.size() - 1);
  }
};

struct MilpResult {
  enum class Ending : std::uint8_t { solved, infeasible, stopped, failed };

  Ending ending = Ending::failed;
  Doubles x;  ///< empty if there is none
  double bound = -infinity;
};

/// What a running solve tells.
struct MilpListener {
  std::function<void(Doubles)> on_point;                 ///< each better one
  std::function<void(double, std::size_t)> on_progress;  ///< the bound, and the nodes since the last call
};

/// A power of two near `size`, so that scaling by it is exact; 1 if there is none.
double unit_near(double size);

/// By HiGHS, which must be there, on one thread and in silence. Big-M coefficients are first cut to what the bounds
/// need.
MilpResult solve_milp(Milp milp, double gap, const MilpListener& listener, const Control& control);

}  // namespace sep::solvers
