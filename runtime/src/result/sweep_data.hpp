#pragma once

#include "result/outcome.hpp"

namespace sep::runtime {

/// A picture tells no more curves than this apart.
inline constexpr std::size_t most_curves = 8;

/// Everything that a sweep found.
struct SweepData {
  std::string parameter;
  std::vector<Diagnostic> diagnostics;
  std::vector<SweepPoint> points;
  std::vector<Breakpoint> breakpoints;
  bool has_exact_breakpoints = false;
  std::vector<std::string> variable_names, constraint_names;
  std::shared_ptr<const Script> script;
  std::string objective_name = "objective";
  /// For drawing: the points and the answers at the breakpoints, in order, with only the first few variables.
  std::vector<SweepPoint> curve;
};

/// The variable or constraint that an event is about.
std::string subject_of(const solvers::Event& event, const Model& model);
/// Such as "leaves lower" or "starts binding".
std::string wording_of(const solvers::Event& event);

}  // namespace sep::runtime
