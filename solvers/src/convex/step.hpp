#pragma once

#include "solvers/answer.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// One line of a strategy. `run` returns whether it settled the matter.
template <class Solve>
struct Step {
  std::string_view name;
  bool (Solve::*applies)() const;  ///< null for always
  bool (Solve::*run)();
};

enum class Deadline : std::uint8_t { ignored, heeded };

/// Runs steps, and keeps a record of them for the answer.
template <class Solve>
class StepRunner {
 public:
  StepRunner(Solve& solve, const Control& control) : solve_(solve), control_(control) {}

  /// Ends at the first step that settles the matter, and returns whether one did.
  bool run(std::span<const Step<Solve>> steps, Deadline deadline = Deadline::ignored) {
    return std::ranges::any_of(steps, [&](const Step<Solve>& step) {
      return !(deadline == Deadline::heeded && control_.should_stop()) && attempt(step);
    });
  }

  Answer finish() {
    Answer answer = solve_.finish();
    answer.attempts = std::move(attempts_);
    return answer;
  }

 private:
  bool attempt(const Step<Solve>& step) {
    if (step.applies != nullptr && !(solve_.*step.applies)()) return false;
    if (control_.is_quiet()) return (solve_.*step.run)();
    const Stopwatch clock;
    const bool settled = (solve_.*step.run)();
    Attempt& record = attempts_.emplace_back(solve_.take_offers());
    record.name = step.name;
    record.seconds = clock.seconds();
    record.ending = settled                    ? (solve_.has_verdict() ? Ending::proved : Ending::certified)
                    : control_.should_stop()   ? Ending::stopped
                    : std::isnan(record.error) ? Ending::found_nothing
                                               : Ending::uncertified;
    return settled;
  }

  Solve& solve_;
  const Control& control_;
  std::vector<Attempt> attempts_;
};

}  // namespace sep::solvers
