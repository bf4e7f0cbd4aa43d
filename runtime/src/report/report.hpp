#pragma once

#include <iosfwd>

#include "result/scenario_data.hpp"
#include "result/sweep_data.hpp"

namespace sep::runtime {

// formats.cpp lists them.
void write_text(std::ostream& out, const Outcome& outcome, const Style& style);
void write_text(std::ostream& out, const SweepData& sweep, const Style& style);
void write_text(std::ostream& out, const ScenarioData& data, const Style& style);
void write_json(std::ostream& out, const Outcome& outcome, const Style& style);
void write_json(std::ostream& out, const SweepData& sweep, const Style& style);
void write_json(std::ostream& out, const ScenarioData& data, const Style& style);
void write_csv(std::ostream& out, const Outcome& outcome, const Style& style);
void write_csv(std::ostream& out, const SweepData& sweep, const Style& style);
void write_csv(std::ostream& out, const ScenarioData& data, const Style& style);
void write_html(std::ostream& out, const Outcome& outcome, const Style& style);
void write_html(std::ostream& out, const SweepData& sweep, const Style& style);
void write_html(std::ostream& out, const ScenarioData& data, const Style& style);
void write_xlsx(std::ostream& out, const Outcome& outcome, const Style& style);
void write_xlsx(std::ostream& out, const SweepData& sweep, const Style& style);
void write_xlsx(std::ostream& out, const ScenarioData& data, const Style& style);

/// "lower", "upper", "fixed", or empty.
std::string_view to_string(At at);

/// Such as "= 72", "<= 10" or "9 to 12".
std::string limits_of(const Constraint& constraint);

/// The certificate in one line.
std::string certificate_line(const Outcome& outcome);

/// What was tried, why each step ended, and how long it took.
std::string attempts_table(const Outcome& outcome, const Style& style);
std::string_view to_string(solvers::Ending ending);
/// Such as "cost" or "objective".
std::string objective_name(const Outcome& outcome);

inline std::string marginal_name(const Outcome& outcome) {
  return outcome.model->maximize ? "marginal gain" : "marginal cost";
}
inline std::string price_name(const Outcome& outcome) { return outcome.searched() ? "local price" : "price"; }

/// Where `value` lies between finite bounds, from 0 to 1; NaN if one is infinite or they are equal.
inline double share_of_range(const Variable& variable) {
  const double room = variable.upper - variable.lower;
  return room > 0 && std::isfinite(room) ? (variable.value - variable.lower) / room : not_a_number;
}

}  // namespace sep::runtime
