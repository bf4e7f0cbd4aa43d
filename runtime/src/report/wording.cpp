// Phrases that several formats share.

#include <array>

#include "report/report.hpp"
#include "support/words.hpp"

namespace sep::runtime {

std::string_view to_string(Status status) {
  constexpr std::array names{"optimal", "error", "unsupported", "infeasible", "unbounded", "stopped", "checked"};
  return names.at(static_cast<std::size_t>(status));
}

std::string_view to_string(At at) {
  constexpr std::array names{"", "lower", "upper", "fixed"};
  return names.at(static_cast<std::size_t>(at));
}

std::string limits_of(const Constraint& constraint) {
  if (constraint.lower == constraint.upper) return "= " + show(constraint.lower);
  if (std::isinf(constraint.lower)) return "<= " + show(constraint.upper);
  return std::isinf(constraint.upper) ? ">= " + show(constraint.lower)
                                      : format("{} to {}", show(constraint.lower), show(constraint.upper));
}

std::string certificate_line(const Outcome& outcome) {
  const solvers::Certificate& certificate = outcome.answer.certificate;
  const std::string_view verdict = outcome.status == Status::optimal ? "certified" : "NOT certified";
  if (!outcome.searched()) {
    return format("{}: primal error {}, dual error {}, gap {}", verdict, show(certificate.primal, 2),
                  show(certificate.dual, 2), show(certificate.gap, 2));
  }
  return format("{} by a global search: no plan is {} {}; gap {}, primal error {}", verdict,
                outcome.model->maximize ? "above" : "below", show(outcome.model->sense() * outcome.answer.bound, 12),
                show(certificate.gap, 2), show(certificate.primal, 2));
}

std::string objective_name(const Outcome& outcome) {
  return outcome.model && outcome.model->objective && !outcome.model->objective->name.empty()
             ? outcome.model->objective->name
             : "objective";
}

}  // namespace sep::runtime
