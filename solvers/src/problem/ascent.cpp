#include "problem/ascent.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t most_dual_steps = 200;
constexpr int most_line_steps = 30;
constexpr double least_damping = 1e-15;
/// Relative errors of the rows: at which one more step ends the method; below which slow progress is the prices' own
/// rounding; at which the next step is likely the last; and from which that step can be taken in x.
constexpr double trimming_error = 1e-13;
constexpr double rounding_error = 1e-9;
constexpr double penultimate_error = 1e-7;
constexpr double linear_error = 1e-6;
/// Shares of the Hessian's diagonal that are added to it: for the first step and the last.
constexpr double first_damping = 1e-8;
constexpr double last_damping = 1e-13;
/// Conjugate gradients leave a residual between these, following the error.
constexpr double loosest_solve = 1e-2;
constexpr double tightest_solve = 1e-6;

class Ascent {
 public:
  Ascent(std::span<const Row> rows, ManyRowDual& dual, Doubles reference, const AscentPlan& plan)
      : rows_(rows), dual_(dual), plan_(plan), now_(dual.state()), m_(rows.size()), reference_(std::move(reference)) {}

  std::size_t run(const Control& control) {
    double best = infinity;
    std::size_t best_step = 0;
    std::size_t steps = 0;
    for (; steps < most_dual_steps && !control.should_stop(); ++steps) {
      const double error = error_ = present_error();
      control.report(name_of(plan_.method), steps, error);
      if (error <= std::max(plan_.goal, 2 * epsilon)) break;
      if (error < 0.5 * best) std::tie(best, best_step) = std::pair(error, steps);

      const bool last = error <= trimming_error || steps - best_step >= (error <= rounding_error ? 2 : plan_.patience);
      if (!find_direction(error, last)) break;
      now_.likely_last = error <= penultimate_error;
      if (last || !search_line()) {
        if (error <= linear_error) finish_in_x();
        break;
      }
    }
    return steps;
  }

 private:
  [[nodiscard]] double present_error() const {
    return plan_.entry_sizes.empty() ? worst_shortfall(rows_, now_) : total_shortfall(rows_, now_, plan_.entry_sizes);
  }
  [[nodiscard]] double shortfall(std::size_t i) const { return -rows_[i].excess(now_.values[i], now_.prices[i]); }

  /// The sign that the price of row `i` must keep during this step; 0 if it may take any.
  [[nodiscard]] double orthant(std::size_t i) const {
    return rows_[i].equality() ? 0 : sign_of(now_.prices[i] != 0 ? now_.prices[i] : shortfall(i));
  }

  /// The Hessian's diagonal with damping, which covers redundant rows and rows with no free variable.
  [[nodiscard]] Doubles damped(const Doubles& diagonal, double damping) const {
    Doubles result(m_);
    for (std::size_t i = 0; i < m_; ++i) {
      const bool idle = (!rows_[i].equality() && orthant(i) == 0) || !(reference_[i] > 0);
      result[i] = idle ? infinity : diagonal[i] > 0 ? diagonal[i] * (1 + damping) : reference_[i] * std::sqrt(damping);
    }
    return result;
  }

  /// Solves for the Newton step, leaving out rows whose price is 0 and would take the wrong sign.
  bool solve_direction(Doubles diagonal, double tolerance) {
    for (int round = 0; round < 4; ++round) {
      direction_.resize(m_);
      for (std::size_t i = 0; i < m_; ++i) direction_[i] = shortfall(i);
      if (!dual_.solve(diagonal, tolerance, direction_)) return false;
      bool dropped = false;
      for (std::size_t i = 0; i < m_; ++i) {
        if (now_.prices[i] != 0 || orthant(i) * direction_[i] >= 0) continue;
        diagonal[i] = infinity;
        direction_[i] = 0;
        dropped = true;
      }
      if (!dropped) break;
    }
    return true;
  }

  bool find_direction(double error, bool last) {
    if (!(error <= trimming_error && plan_.is_large) || diagonal_.empty()) diagonal_ = dual_.assemble();
    for (std::size_t i = 0; i < m_; ++i) reference_[i] = diagonal_[i] > 0 ? diagonal_[i] : reference_[i];
    if (last) damping_ = std::min(damping_, last_damping);
    for (; damping_ < 1e3; damping_ *= 1e3) {
      if (solve_direction(damped(diagonal_, damping_), clip(error, tightest_solve, loosest_solve))) return true;
    }
    return false;
  }

  /// Stops each price at 0 rather than let it change sign, if the step then still climbs. Returns the longest
  /// multiple of the step that changes no sign.
  double keep_signs() {
    Doubles stopped = direction_;
    double climb = 0;
    for (std::size_t i = 0; i < m_; ++i) {
      if (orthant(i) * (now_.prices[i] + direction_[i]) < 0) stopped[i] = -now_.prices[i];
      climb += shortfall(i) * (stopped[i] - 0.1 * direction_[i]);
    }
    if (climb > 0) direction_ = stopped;
    double longest = far_away;
    for (std::size_t i = 0; i < m_; ++i) {
      if (orthant(i) * direction_[i] < 0) longest = std::min(longest, -now_.prices[i] / direction_[i]);
    }
    return longest;
  }

  /// Moves along the direction to near the top of the concave dual, judged by its slope, which unlike its value
  /// keeps its digits near the optimum.
  bool search_line() {
    const double longest = keep_signs();
    const Doubles from = now_.prices;
    Doubles targets(m_);
    for (std::size_t i = 0; i < m_; ++i)
      targets[i] = from[i] != 0 ? rows_[i].side(from[i]) : clip(now_.values[i], rows_[i].lower, rows_[i].upper);
    const auto slope_at = [&](double length) {
      for (std::size_t i = 0; length > 0 && i < m_; ++i) {
        now_.prices[i] =
            rows_[i].equality() ? from[i] + length * direction_[i] : add_or_cancel(from[i], length * direction_[i]);
      }
      if (length > 0 && !dual_.minimise()) return -infinity;
      double slope = 0;
      for (std::size_t i = 0; i < m_; ++i) slope += (targets[i] - now_.values[i]) * direction_[i];
      return slope;
    };
    const double first_slope = slope_at(0);
    if (!(first_slope > 0)) return false;
    const double length = step_length(slope_at, first_slope, longest);
    damping_ = clip(length < 0.1 && length < longest ? damping_ * 100
                    : length >= 0.9                  ? damping_ / 100
                                                     : damping_,
                    least_damping, 1);
    return length > 0;
  }

  /// Leaves the state at the length it returns, which is 0 if it found none.
  double step_length(const std::function<double(double)>& slope_at, double first_slope, double longest) const {
    double below = 0;
    double below_slope = first_slope;
    double above = infinity;
    double above_slope = 0;
    double length = std::min(1.0, longest);
    for (int step = 0; step < most_line_steps; ++step) {
      const double slope = slope_at(length);
      const bool is_near_top =
          slope >= -0.2 * first_slope || (slope >= -plan_.overshoot * first_slope && present_error() < error_);
      if (is_near_top && (slope <= 0.5 * first_slope || length == longest)) return length;
      if (slope > 0) {
        std::tie(below, below_slope) = std::pair(length, slope);
      } else {
        std::tie(above, above_slope) = std::pair(length, slope);
      }
      const double secant = below_slope / (below_slope - above_slope);
      length = std::isinf(above) ? std::min(4 * length, longest)
                                 : below + (above - below) * clip(finite_or(secant, 0), 0.1, 0.7);
      if (below > 0 && std::isfinite(above) && above > 100 * below) length = std::sqrt(below * above);
    }
    slope_at(std::max(below, std::numeric_limits<double>::min()));
    return below;
  }

  void finish_in_x() {
    for (std::size_t i = 0; i < m_; ++i) {
      const double price = now_.prices[i] + direction_[i];
      now_.prices[i] = orthant(i) * price < 0 ? 0 : price;
    }
    dual_.finish_in_x(direction_);
  }

  std::span<const Row> rows_;
  ManyRowDual& dual_;
  const AscentPlan& plan_;
  PricedRows& now_;
  std::size_t m_;
  Doubles reference_;  ///< each row's latest Hessian diagonal that was not 0
  Doubles diagonal_;
  Doubles direction_;
  double error_ = infinity;  ///< at the start of this step
  double damping_ = first_damping;
};

}  // namespace

std::size_t ascend(std::span<const Row> rows, ManyRowDual& dual, Doubles reference, const AscentPlan& plan,
                   const Control& control) {
  return Ascent(rows, dual, std::move(reference), plan).run(control);
}

double total_shortfall(std::span<const Row> rows, const PricedRows& state, std::span<const double> entry_sizes) {
  double missing = 0;
  double size = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!(entry_sizes[i] > 0)) continue;
    const double excess = rows[i].excess(state.values[i], state.prices[i]);
    missing += std::abs(excess) / entry_sizes[i];
    size += (state.sizes[i] + std::abs(state.values[i] - excess)) / entry_sizes[i];
  }
  return missing == 0 ? 0 : missing / size;
}

double worst_shortfall(std::span<const Row> rows, const PricedRows& state) {
  double worst = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double missing = -rows[i].excess(state.values[i], state.prices[i]);
    if (missing != 0)
      worst = std::max(worst, std::abs(missing) / (state.sizes[i] + std::abs(state.values[i] + missing)));
  }
  return worst;
}

}  // namespace sep::solvers
