#pragma once

#include <iosfwd>

#include "session/outcome.hpp"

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

// One file for each format; formats.cpp lists them.
void write_text(std::ostream& out, const Outcome& outcome, const Style& style);
void write_text(std::ostream& out, const SweepData& sweep, const Style& style);
void write_json(std::ostream& out, const Outcome& outcome, const Style& style);
void write_json(std::ostream& out, const SweepData& sweep, const Style& style);
void write_csv(std::ostream& out, const Outcome& outcome, const Style& style);
void write_csv(std::ostream& out, const SweepData& sweep, const Style& style);
void write_html(std::ostream& out, const Outcome& outcome, const Style& style);
void write_html(std::ostream& out, const SweepData& sweep, const Style& style);

/// "lower", "upper", "fixed", or empty.
std::string_view to_string(At at);

/// Such as "= 72", "<= 10" or "9 to 12".
std::string limits_of(const Constraint& constraint);

/// The certificate in one line.
std::string certificate_line(const Outcome& outcome);

/// Such as "cost" or "objective".
std::string objective_name(const Outcome& outcome);

/// Where `value` lies between finite bounds, from 0 to 1; NaN if one is infinite or they are equal.
inline double share_of_range(const Variable& variable) {
  const double room = variable.upper - variable.lower;
  return room > 0 && std::isfinite(room) ? (variable.value - variable.lower) / room : not_a_number;
}

}  // namespace sep::runtime
