#include "report/gain.hpp"

#include "report/report.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

const Comparison& today_of(const Outcome& outcome) { return *outcome.baseline; }

}  // namespace

double gain_of(const Outcome& outcome) {
  const double today = today_of(outcome).objective;
  if (!std::isfinite(today)) return not_a_number;
  return nearly_equal(today, outcome.objective(), solvers::feasible_within)
             ? 0
             : outcome.model->sense() * (today - outcome.objective());
}

std::string gain_line(const Outcome& outcome) {
  const double gain = gain_of(outcome);
  const double today = today_of(outcome).objective;
  if (std::isnan(gain))
    return format("today's plan has no {}{}, so the gain over it is not known", std::isinf(today) ? "finite " : "",
                  objective_name(outcome));
  if (gain == 0) return "no gain over today's plan, which is as good";
  const double percent = 100 * std::abs(gain / today);
  return format("{} today's plan: {}{}, from {} to {}", gain > 0 ? "gain over" : "loss against",
                show(std::abs(gain), 8),
                today == 0 ? "" : format(" ({}%)", percent < 100 ? show(percent, 3) : show(std::round(percent))),
                show(today), show(outcome.objective()));
}

std::vector<std::string> baseline_remarks(const Outcome& outcome) {
  const Comparison& today = today_of(outcome);
  std::vector<std::string> remarks;
  if (!today.left_out.empty()) {
    const auto name = [&](std::size_t k) { return shortened(outcome.model->variables->name(today.left_out[k]), 40); };
    remarks.push_back(format("Today's plan leaves out {}. {}", listed(today.left_out.size(), name, 3),
                             today.is_complete         ? "What is left out is given its best value beside the rest."
                             : today.feasible == false ? "No values for what is left out make it feasible."
                                                       : "No best value was found for what is left out."));
  }
  if (today.breach_count > 0) {
    remarks.push_back(format("Today's plan breaks {}:", counted(today.breach_count, "constraint")));
  } else if (today.feasible == true) {
    remarks.emplace_back("Today's plan meets every constraint.");
  }
  return remarks;
}

std::string wording_of(const Breach& breach) {
  const Constraint& what = breach.what;
  const std::string start = format("{} is {}, but", shortened(what.name), show(what.value, 12));
  switch (breach.kind) {
    case Breach::Kind::not_whole: return start + " must be a whole number";
    case Breach::Kind::in_gap:
      return format("{} cannot be between {} and {}", start, show(what.lower), show(what.upper));
    case Breach::Kind::no_value: return format("{} has no value there", shortened(what.name));
    case Breach::Kind::limit: break;
  }
  return format("{} must be {}", start, what.lower == what.upper ? show(what.lower, 12) : limits_of(what));
}

Indices largest_moves(const Outcome& outcome, std::size_t most) {
  const Doubles& today = today_of(outcome).x;
  const Doubles& x = outcome.answer.x;
  const Indices moved = where(today.size(), [&](std::size_t j) {
    return !std::isnan(today[j]) && !nearly_equal(today[j], x[j], solvers::certified_within);
  });
  return moved.gather(heaviest(moved.size(), most, [&](std::size_t k) { return x[moved[k]] - today[moved[k]]; }));
}

}  // namespace sep::runtime
