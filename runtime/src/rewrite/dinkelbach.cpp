#include "rewrite/dinkelbach.hpp"

#include "audit/written_point.hpp"
#include "rewrite/root_search.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_levels_tried = 100;
/// Each level lies this share below the best ratio, so that its bound is clear of rounding; and at most the next.
constexpr double first_margin = 1e-12;
constexpr double first_margin_with_roots = 1e-10;
constexpr double widest_margin = solvers::certified_within / 2;

/// A denominator that falls below this share of the last may be on its way to 0.
constexpr double shrinking = 0.8;
constexpr int longest_drift = 12;

/// The ratio at a point.
struct Quotient {
  Written numerator, denominator;

  [[nodiscard]] bool has_denominator() const {
    return denominator.value > solvers::data_noise * finite_or(static_cast<double>(denominator.value_size), 0);
  }
  /// Infinite where it has none.
  [[nodiscard]] double value() const {
    const auto ratio = static_cast<double>(numerator.value / denominator.value);
    return has_denominator() && !std::isnan(ratio) && !numerator.outside && !denominator.outside ? ratio : infinity;
  }
};

/// A distance beyond which, or a share of one within which, a ratio shows its limit.
constexpr double far = 1e100;

double limit_of(double nearer, double further) {
  if (nearly_equal(nearer, further, solvers::certified_within)) return further;
  return std::abs(further) < std::abs(nearer) / 2 ? 0 : further < nearer ? -infinity : infinity;
}

class Dinkelbach {
 public:
  Dinkelbach(const Peeled& peeled, const Ratio& ratio, Solver& solver)
      : peeled_(peeled), ratio_(ratio), solver_(solver), gap_(solver.gap()) {}

  Trial run() {
    solver_.set_gap(gap_ / 8);
    bool is_proved = start() && improve();
    solver_.set_gap(gap_);
    if (trial_.answer.status == solvers::Status::infeasible) return std::move(trial_);
    if (level_ == -infinity || (is_proved && is_only_approached())) return as_unbounded();
    // Levels that settle on a point converge fast. These have crept after a limit, which may lie on a curved edge.
    if (is_proved && std::abs(drift_) >= longest_drift && !is_searched()) {
      is_towards_undefined_ = drift_ < 0 && has_met_undefined_;
      if (is_towards_undefined_) return as_unbounded();
      is_proved = false;
    }
    return at_best_point(is_proved);
  }

 private:
  [[nodiscard]] Quotient quotient_at(std::span<const double> x, std::span<const double> direction = {}) const {
    const WrittenPoint point(peeled_.workspace.variables(), x, direction);
    return {point.of(ratio_.numerator), point.of(ratio_.denominator)};
  }
  [[nodiscard]] bool is_searched() const { return trial_.lowered.recognized->form != Form::general; }
  [[nodiscard]] bool is_only_approached() const {
    return !approach_.empty() && best_ - level_ > solvers::tied_within * std::abs(level_);
  }

  void solve(Separable cost) {
    trial_ = solve_lowered(lower(peeled_, std::move(cost)), solver_, weights_);
    const solvers::Answer& answer = trial_.answer;
    if (answer.status == solvers::Status::unbounded) return follow_ray();
    if (!answer.x.empty() && answer.certificate.primal <= solvers::feasible_within) consider(answer.x);
  }

  /// Finds some point where the ratio has a value. False if that fails.
  bool start() {
    Separable negated = ratio_.denominator;
    negated.multiply(-1);
    std::optional<Failure> refusal;
    const std::array costs{ratio_.numerator, negated, Separable()};
    for (const Separable& cost : costs) {
      try {
        solve(cost);
      } catch (const Failure& failure) {  // that one is not convex by itself
        refusal = failure;
        continue;
      }
      if (level_ < infinity || trial_.answer.status == solvers::Status::infeasible) break;
      if (&cost == &costs[1] && trial_.answer.status == solvers::Status::optimal) {
        set_undefined();
        break;
      }
    }
    if (level_ == infinity && refusal && trial_.answer.status != solvers::Status::infeasible) {
      fail_unsupported(ratio_.place,
                       "no point was found where this ratio has a value, as its parts do not bend the right way",
                       "a ratio to be minimised needs a convex numerator over a concave denominator, and one to be "
                       "maximised the reverse");
    }
    return level_ < infinity && trial_.answer.status != solvers::Status::infeasible;
  }

  void set_undefined() {
    std::tie(trial_.answer.status, trial_.answer.kind) =
        std::pair(solvers::Status::infeasible, solvers::Proof::dual_bound);
    trial_.verdict = diagnostic_at(
        ratio_.place, "the constraints hold this denominator at 0, where the ratio has no value", "leave it some room");
  }

  /// Whether the bound at some level was proved.
  bool improve() {
    double narrow_margin = trial_.lowered.roots.empty() ? first_margin : first_margin_with_roots;
    for (std::size_t round = 0; round < most_levels_tried && level_ > -infinity && !solver_.should_stop(); ++round) {
      const auto [before, denominator_before, was_searched] = std::tuple(level_, denominator_, is_searched());
      const double margin = was_searched ? std::max(gap_ / 2, first_margin) : narrow_margin;
      if (proves(level_ - margin * std::abs(level_)) && (is_searched() || !was_searched)) return true;
      if (trial_.answer.status == solvers::Status::infeasible) trial_.answer.status = solvers::Status::stopped;
      if (level_ < before) note_drift(denominator_ / denominator_before);
      if (!is_searched() && level_ < before && drift_ <= -3) seek_undefined(before);
      if (before - level_ > margin / 2 * std::abs(before) || is_searched() != was_searched) continue;
      if (trial_.answer.status != solvers::Status::optimal ||
          (is_searched() ? solver_.gap() < first_margin : margin >= widest_margin))
        break;
      if (is_searched()) solver_.set_gap(solver_.gap() / 1e3);
      if (!is_searched()) narrow_margin = std::min(30 * narrow_margin, widest_margin);
    }
    return false;
  }

  void note_drift(double share) {
    drift_ = share < shrinking ? std::min(drift_, 0) - 1 : share > 1 / shrinking ? std::max(drift_, 0) + 1 : 0;
  }

  /// On the way to 0/0 each level only shortens the distance. The least denominator gets there, or a level that
  /// overshoots.
  void seek_undefined(double level_before) {
    try {
      if (!std::exchange(has_sought_least_, true)) return solve(ratio_.denominator);
    } catch (const Failure&) {  // it is not convex
    }
    solve_at(level_ - 4 * (level_before - level_));
  }

  /// A constant keeps the objective away from 0, so that its relative gap means what it should. Returns that.
  double solve_at(double level) {
    Separable cost = at_level(ratio_, level);
    const double shift = std::abs(level) * denominator_;
    cost.add({1, shift, {}});
    try {
      solve(std::move(cost));
    } catch (Failure& failure) {
      failure.diagnostic.help =
          format("Dinkelbach's method needs the numerator less {} times the denominator to be {}; {}",
                 show(peeled_.workspace.written().sense() * level, 4),
                 peeled_.workspace.written().maximize ? "concave" : "convex", failure.diagnostic.help);
      throw;
    }
    return shift;
  }

  bool proves(double level) {
    const double shift = solve_at(level);
    const solvers::Answer& answer = trial_.answer;
    bound_ = level;
    return answer.status == solvers::Status::optimal &&
           answer.bound - shift >= -solvers::data_noise * (shift + size_) - answer.resolution;
  }

  void consider(const Doubles& x) {
    const Quotient at = quotient_at(x);
    if (at.value() < best_) {
      std::tie(best_, best_x_) = std::pair(at.value(), x);
      denominator_ = static_cast<double>(at.denominator.value);
      size_ = std::min(finite_or(static_cast<double>(at.numerator.value_size), 0),
                       solvers::largest_credit * (std::abs(best_) + (best_ == 0 ? 1 : 0)) * denominator_);
      if (best_ < level_) std::tie(level_, approach_) = std::pair(best_, Doubles());
    }
    if (!at.has_denominator() && !best_x_.empty() && trial_.lowered.recognized->instance.integers.empty())
      approach_undefined(x, at);
  }

  /// The limit of the ratio on the way from the best point to one where it has no value.
  void approach_undefined(const Doubles& x, const Quotient& at) {
    const long double noise = solvers::data_noise * finite_or(static_cast<double>(at.numerator.value_size), 0);
    if (at.numerator.value > noise) return;
    has_met_undefined_ = true;
    Doubles away(peeled_.workspace.variables().visible());
    for (std::size_t j = 0; j < away.size(); ++j) away[j] = best_x_[j] - x[j];
    const Quotient rates = quotient_at(x, away);
    const auto ratio_at = [&](double share) {
      Doubles near = x;
      for (std::size_t j = 0; j < away.size(); ++j) near[j] += share * away[j];
      return quotient_at(near).value();
    };
    double limit =
        at.numerator.value < -noise ? -infinity : static_cast<double>(rates.numerator.slope / rates.denominator.slope);
    if (std::isnan(limit)) limit = limit_of(ratio_at(1 / far), ratio_at(1 / far / far));
    for (double& move : away) move = -move;
    is_towards_undefined_ = note_limit(limit, std::move(away)) || is_towards_undefined_;
  }

  bool note_limit(double limit, Doubles direction) {
    if (!(limit < level_)) return false;
    std::tie(level_, approach_, is_towards_undefined_) = std::tuple(limit, std::move(direction), false);
    return true;
  }

  /// The points along a ray give levels, and so does its limit.
  void follow_ray() {
    const solvers::Answer& answer = trial_.answer;
    const Doubles base = !answer.x.empty() ? answer.x : solver_.find_point(trial_.lowered.recognized->instance).x;
    if (base.empty() || answer.kind != solvers::Proof::ray) return;
    const auto size_of = [](const Doubles& values) {
      return std::abs(std::ranges::max(values, {}, [](double v) { return std::abs(v); }));
    };
    const double unit = (size_of(base) > 0 ? size_of(base) : 1) / size_of(answer.proof);
    const auto point_at = [&](double distance) {
      Doubles x = base;
      for (std::size_t j = 0; j < x.size(); ++j) x[j] += distance * unit * answer.proof[j];
      return x;
    };
    const double limit = limit_of(quotient_at(point_at(far)).value(), quotient_at(point_at(far * far)).value());
    for (int power = -20; power <= 20 && trial_.lowered.recognized->instance.integers.empty(); ++power) {
      const Doubles x = point_at(std::ldexp(1, power));
      if (quotient_at(x).value() <= limit + solvers::data_noise * std::abs(finite_or(limit, 0))) consider(x);
    }
    note_limit(limit, answer.proof);
  }

  Trial as_unbounded() {
    solvers::Answer& answer = trial_.answer;
    answer = {};
    std::tie(answer.status, answer.method) = std::pair(solvers::Status::unbounded, solvers::Method::recession);
    answer.kind = level_ == -infinity ? solvers::Proof::ray : solvers::Proof::asymptote;
    answer.limit_is_finite = level_ > -infinity;
    answer.proof = std::move(approach_);
    trial_.verdict.reset();
    if (is_towards_undefined_) {
      trial_.verdict =
          diagnostic_at(ratio_.place, "this ratio keeps improving as its denominator falls to 0, where it has no value",
                        "add a constraint that keeps the denominator above some amount");
    }
    return std::move(trial_);
  }

  /// The prices are the last level's. So is the point, unless that one is worse, as it is at 0/0.
  Trial at_best_point(bool is_proved) {
    solvers::Answer& answer = trial_.answer;
    const double allowed = 2 * (best_ - bound_) + solvers::tied_within * std::abs(best_);
    if (!is_proved || !(quotient_at(answer.x).value() <= best_ + allowed)) {
      const solvers::Instance& instance = trial_.lowered.recognized->instance;
      if (!is_proved || best_x_.size() != instance.size) answer.prices.assign(instance.rows.size(), not_a_number);
      answer.x = best_x_;
      if (!best_x_.empty()) answer.x.resize(instance.size, 0.0);
      trial_.is_stationary = false;
    }
    const Quotient at = answer.x.empty() ? Quotient{} : quotient_at(answer.x);
    std::tie(answer.objective, answer.bound, answer.resolution) =
        std::tuple(at.value(), is_proved ? bound_ : -infinity, 0);
    answer.certificate.gap = solvers::relative_error(
        answer.objective - answer.bound - solvers::data_noise * size_ / denominator_, std::abs(answer.objective));
    trial_.slope = static_cast<double>(1 / at.denominator.value);
    if (!(answer.certificate.gap <= (is_searched() ? std::max(gap_, widest_margin) : 2 * widest_margin)))
      std::tie(answer.status, answer.kind) = std::pair(solvers::Status::stopped, solvers::Proof::none);
    return std::move(trial_);
  }

  const Peeled& peeled_;
  const Ratio& ratio_;
  Solver& solver_;
  double gap_;
  Doubles weights_;
  Trial trial_;  ///< the last

  double best_ = infinity;  ///< the least ratio at any point so far
  Doubles best_x_;
  double denominator_ = 0;   ///< there
  double size_ = 0;          ///< of the numerator's terms there
  double level_ = infinity;  ///< `best_`, or a smaller limit
  Doubles approach_;         ///< the direction of that limit
  bool is_towards_undefined_ = false;
  bool has_sought_least_ = false;
  bool has_met_undefined_ = false;
  int drift_ = 0;  ///< how many levels in a row the denominator has grown for; negative if it has shrunk
  double bound_ = -infinity;
};

}  // namespace

Separable at_level(const Ratio& ratio, double level) {
  Separable cost = ratio.numerator;
  Separable taken = ratio.denominator;
  taken.multiply(-level);
  if (level != 0) cost.add(std::move(taken));
  return cost;
}

Trial minimise_ratio(const Peeled& peeled, const Ratio& ratio, Solver& solver) {
  return Dinkelbach(peeled, ratio, solver).run();
}

}  // namespace sep::runtime
