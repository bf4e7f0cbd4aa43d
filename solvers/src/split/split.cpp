// What is tried on a split instance, and in which order. The methods and the certificate are the usual ones, which take
// their sums over the instance's ranks.

#include "split/split.hpp"

#include "check/incumbent.hpp"
#include "check/refutations.hpp"
#include "convex/convex.hpp"
#include "convex/step.hpp"
#include "diagnose/infeasible.hpp"
#include "diagnose/unbounded.hpp"
#include "methods/dual_newton/dual_newton.hpp"
#include "methods/one_row/one_row.hpp"
#include "presolve/presolve.hpp"
#include "presolve/snap.hpp"
#include "solvers/parcel.hpp"
#include "split/gathering.hpp"

namespace sep::solvers {
namespace {

/// Up to so many variables and coefficients in all, the first rank can afford every other method.
constexpr std::size_t largest_gathered = 1'000'000;

/// This rank's variables as a problem of their own.
Instance on_its_own(Instance part, bool keeps_shared_rows) {
  part.split = nullptr;
  for (Row& row : part.rows) {
    if (row.is_shared && !keeps_shared_rows) row = {};
    row.is_shared = false;
  }
  return part;
}

class SplitSolve {
 public:
  SplitSolve(const Instance& instance, const Control& control)
      : instance_(instance),
        ranks_(instance.ranks()),
        control_(control.among(ranks_)),
        alone_(control),
        presolve_(instance),
        presolved_(presolve_.instance()),
        has_own_rows_(ranks_.any(presolved_.shared_rows().size() < presolved_.rows.size())),
        blocks_(blocks_of_part(presolved_, misfit_)),
        incumbent_(instance, control.threads()) {
    if (ranks_.any(!blocks_)) blocks_ = nullptr;
  }

  // When a step applies.
  [[nodiscard]] bool has_crossed_bounds() const {
    return !ranks_.all(all_ordered(instance_.size, instance_.lower.from(0), instance_.upper.from(0)));
  }
  [[nodiscard]] bool has_one_row() const { return !has_own_rows_ && presolved_.rows.size() <= 1; }
  [[nodiscard]] bool suits_dual_newton() const {
    return !has_own_rows_ && !has_one_row() && ranks_.all(presolved_.strictly_convex());
  }
  [[nodiscard]] bool has_blocks() const { return blocks_ != nullptr; }
  [[nodiscard]] bool has_method() const { return has_one_row() || suits_dual_newton() || has_blocks(); }
  [[nodiscard]] bool is_feasibility_open() const { return !incumbent_.assessment().fit.proves_feasible(); }
  [[nodiscard]] bool may_have_conflict() const { return has_blocks() && is_feasibility_open(); }
  [[nodiscard]] bool is_small() const {
    return ranks_.count(instance_.size + instance_.nonzeros()) <= largest_gathered;
  }
  [[nodiscard]] bool is_certified() const {
    return incumbent_.best().status == Status::optimal && !is_feasibility_open();
  }
  [[nodiscard]] bool has_verdict() const { return verdict_.has_value(); }

  bool try_one_row() { return offer(solve_one_row(presolved_, not_a_number, control_)); }
  bool try_dual_newton() { return offer(solve_dual_newton(presolved_, {}, control_)); }
  bool try_blocks() {
    const auto solve_core = [&](const Instance& core, const Point& near) {
      return solve_gathered(core, near, [&](const Instance& whole, Point start) {
        return solve_core_of_blocks(whole, std::move(start), alone_);
      });
    };
    Point point = solve_blocks(presolved_, *blocks_, {}, control_, solve_core, [&] { return try_farkas(); });
    return has_verdict() || offer(std::move(point));
  }
  bool try_tied_blocks() {
    return solve_tied_blocks(presolved_, *blocks_, presolve_.apply(incumbent_.best()), control_,
                             [&](Point point) { return offer(std::move(point)); });
  }

  bool try_single_rows() { return settle(plainly_infeasible(on_its_own(instance_, false))); }
  bool try_own_rows() { return settle(test_feasibility(on_its_own(instance_, false), alone_).infeasible); }
  bool try_farkas() {
    const Doubles run_off = presolve_.apply({{}, incumbent_.best().prices}).prices;
    return refute_blocks(without_costs(presolved_), *blocks_, run_off, control_.quiet(), [&](Point point) {
      point = presolve_.undo(std::move(point));
      const Attainment attainment = attainment_of(instance_, point.prices, point.x);
      if (!attainment.falls_short) return false;
      verdict_ = {{{}, {}, Method::farkas}, Status::infeasible, Proof::farkas};
      verdict_->proof = std::move(point.prices);
      verdict_->conflict.shortfall = attainment.shortfall;
      return true;
    });
  }

  /// A ray within one part is a ray of the whole, which must be known to be feasible.
  bool try_ray() {
    const bool may_run_off =
        !is_certified() || incumbent_.best().certificate.dual > feasible_within || may_fade_away(instance_);
    return !is_feasibility_open() && settle(may_run_off ? find_ray(on_its_own(instance_, true), alone_) : std::nullopt);
  }

  bool try_gathered() {
    Answer answer = solve_gathered(
        instance_, {}, [&](const Instance& whole, const Point&) { return solve_convex(whole, {}, alone_); });
    answer.was_gathered = true;
    if (answer.status != Status::stopped) verdict_ = std::move(answer);
    return has_verdict();
  }

  Attempt take_offers() { return incumbent_.take_offers(); }

  Answer finish() {
    const bool is_proved = is_certified();
    Answer answer = verdict_ ? std::move(*verdict_) : incumbent_.take();
    if (!verdict_ && !is_proved) std::tie(answer.status, answer.kind) = std::pair(Status::stopped, Proof::none);
    return answer;
  }

  /// The answer that names the row for which there is no method.
  [[nodiscard]] Answer refusal() const {
    Doubles marks(presolved_.rows.size(), 0.0);
    if (misfit_ != no_index) marks[misfit_] = 1;
    const Indices marked = where(instance_.rows.size(),
                                 [marks = presolve_.undo({{}, marks}).prices](std::size_t i) { return marks[i] != 0; });
    Answer answer;
    answer.misfit_row = marked.empty() ? no_index : marked[0];
    return answer;
  }

 private:
  bool offer(Point point) {
    if (ranks_.any(point.x.size() != presolved_.size)) return false;
    snap_to_bounds(presolved_, point.x);
    return incumbent_.offer(presolve_.undo(std::move(point))) && is_certified();
  }

  /// Takes the verdict of the first rank that has found one on its own.
  bool settle(std::optional<Answer> own) {
    const std::size_t witness = ranks_.first_where(own.has_value());
    if (witness == ranks_.size()) return false;
    Answer answer = ranks_.rank() == witness ? std::move(own).value_or(Answer()) : Answer();
    ParcelWriter out;
    out.put(answer.status, answer.kind, answer.method);
    const std::string parcel = ranks_.broadcast(out.take(), witness);
    ParcelReader(parcel).get(answer.status, answer.kind, answer.method);
    answer.witness = to_index(witness);
    verdict_ = std::move(answer);
    return true;
  }

  const Instance& instance_;
  Ranks& ranks_;
  Control control_, alone_;
  Presolve presolve_;
  const Instance& presolved_;
  bool has_own_rows_;
  Index misfit_ = no_index;
  std::shared_ptr<const BlockRows> blocks_;
  Incumbent incumbent_;
  std::optional<Answer> verdict_;
};

using SplitStep = Step<SplitSolve>;

constexpr auto price_steps = std::to_array<SplitStep>({
    {"crossed bounds", &SplitSolve::has_crossed_bounds, &SplitSolve::try_single_rows},
    {"one-row price search", &SplitSolve::has_one_row, &SplitSolve::try_one_row},
    {"dual Newton", &SplitSolve::suits_dual_newton, &SplitSolve::try_dual_newton},
    {"prices on blocks", &SplitSolve::has_blocks, &SplitSolve::try_blocks},
});

constexpr auto further_steps = std::to_array<SplitStep>({
    {"each row alone", &SplitSolve::is_feasibility_open, &SplitSolve::try_single_rows},
    {"prices that run off", &SplitSolve::may_have_conflict, &SplitSolve::try_farkas},
    {"prices on blocks, proximal", &SplitSolve::has_blocks, &SplitSolve::try_tied_blocks},
    {"the whole model on one rank", &SplitSolve::is_small, &SplitSolve::try_gathered},
    {"each part alone", &SplitSolve::is_feasibility_open, &SplitSolve::try_own_rows},
});

constexpr auto split_reviews = std::to_array<SplitStep>({{"a ray", nullptr, &SplitSolve::try_ray}});

}  // namespace

Answer solve_split(const Instance& instance, const Control& control) {
  SplitSolve solve(instance, control);
  if (!solve.has_method()) return solve.refusal();
  const Control together = control.among(instance.ranks());
  StepRunner<SplitSolve> steps(solve, together);
  if (!steps.run(price_steps)) steps.run(further_steps, Deadline::heeded);
  if (!solve.has_verdict()) steps.run(split_reviews, solve.is_certified() ? Deadline::ignored : Deadline::heeded);
  return steps.finish();
}

}  // namespace sep::solvers
