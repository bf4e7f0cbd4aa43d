// Phrases that several formats share.

#include "report/report.hpp"
#include "support/words.hpp"

namespace sep::runtime {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal: return "optimal";
    case Status::unsupported: return "unsupported";
    case Status::infeasible: return "infeasible";
    case Status::unbounded: return "unbounded";
    case Status::stopped: return "stopped";
    case Status::checked: return "checked";
    case Status::error: break;
  }
  return "error";
}

std::string_view to_string(At at) {
  switch (at) {
    case At::lower: return "lower";
    case At::upper: return "upper";
    case At::fixed: return "fixed";
    case At::between: break;
  }
  return "";
}

std::string_view to_string(solvers::Ending ending) {
  switch (ending) {
    case solvers::Ending::certified: return "certified";
    case solvers::Ending::proved: return "proved";
    case solvers::Ending::uncertified: return "not certified";
    case solvers::Ending::stopped: return "stopped";
    case solvers::Ending::found_nothing: break;
  }
  return "found nothing";
}

std::string limits_of(const Constraint& constraint) {
  if (constraint.lower == constraint.upper) return "= " + show(constraint.lower);
  if (std::isinf(constraint.lower)) return "<= " + show(constraint.upper);
  return std::isinf(constraint.upper) ? ">= " + show(constraint.lower)
                                      : format("{} to {}", show(constraint.lower), show(constraint.upper));
}

std::string certificate_line(const Outcome& outcome) {
  const solvers::Answer& answer = outcome.answer;
  // Below this, an error is rounding, and its digits differ between processors.
  constexpr double least_shown = 1e-12;
  const auto error = [&](std::string_view name, double value) {
    return value < least_shown ? format("{} < {}", name, least_shown) : format("{} {}", name, show(value, 2));
  };
  const solvers::Certificate& certificate = answer.certificate;
  const std::string errors = format("{}, {}", error("gap", certificate.gap), error("primal error", certificate.primal));
  if (answer.kind == solvers::Proof::forced)
    return "certified without prices for the rows that leave no room: " + errors;
  const std::string_view verdict = outcome.status == Status::optimal ? "certified" : "NOT certified";
  if (!outcome.searched())
    return format("{} by a dual bound: {}, {}", verdict, errors, error("dual error", certificate.dual));
  const bool is_borrowed =
      answer.method == solvers::Method::highs || answer.method == solvers::Method::outer_approximation;
  return format("{} by {}: no plan is {} {}; {}", verdict,
                is_borrowed ? "HiGHS's bound, with the plan checked by sep" : "a global search",
                outcome.model->maximize ? "above" : "below", show(outcome.bound(), 12), errors);
}

std::string objective_name(const Outcome& outcome) {
  return outcome.model && outcome.model->objective && !outcome.model->objective->name.empty()
             ? outcome.model->objective->name
             : "objective";
}

}  // namespace sep::runtime
