#include "methods/dual_newton/dual_newton.hpp"

#include "base/vectors.hpp"
#include "methods/dual_newton/row_system.hpp"
#include "problem/minimiser.hpp"
#include "problem/start.hpp"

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
/// Shares of the Hessian's diagonal that are added to it: for the first prices, the first step and the last.
constexpr double damping_at_start = 1e-12;
constexpr double first_damping = 1e-8;
constexpr double last_damping = 1e-13;
/// Conjugate gradients leave a residual between these, following the error.
constexpr double loosest_solve = 1e-2;
constexpr double tightest_solve = 1e-6;

class DualNewton {
 public:
  DualNewton(const Instance& instance, RowSystem& system, const ProximalTerm* proximal, const Control& control)
      : instance_(instance),
        rows_(instance.rows),
        system_(system),
        minimiser_(instance, control.threads(), proximal),
        proximal_(proximal),
        control_(control),
        m_(rows_.size()),
        reference_(m_, 0.0) {
    now_ = {Doubles(m_, 0.0), {}, Doubles(instance.size), Doubles(m_), Doubles(m_)};
  }

  Point run(std::span<const double> warm_prices, std::size_t patience) {
    if (!start(warm_prices)) return {};
    double best = infinity;
    std::size_t best_step = 0;
    std::size_t steps = 0;
    for (; steps < most_dual_steps && !control_.should_stop(); ++steps) {
      const double error = residual();
      control_.report(name_of(Method::dual_newton), steps, error);
      if (error <= 2 * epsilon) break;
      if (error < 0.5 * best) std::tie(best, best_step) = std::pair(error, steps);

      const bool last = error <= trimming_error || steps - best_step >= (error <= rounding_error ? 2 : patience);
      if (!find_direction(error, last)) break;
      now_.likely_last = error <= penultimate_error;
      if (last || !search_line()) {
        if (error <= linear_error) finish_in_x();
        break;
      }
    }
    return {std::move(now_.x), std::move(now_.prices), Method::dual_newton, steps};
  }

 private:
  /// Brings the rest of the state in line with its prices. False if some variable runs off.
  bool minimise() {
    system_.minimise(minimiser_, now_);
    return std::ranges::all_of(now_.sizes, [](double size) { return std::isfinite(size); });
  }

  /// Where each variable would go at no price, if its cost were quadratic around `start` and it had no bounds.
  void move_freely(const Doubles& start) {
    now_.x = start;
    const bool moves = !instance_.has_curved_rows();
    const Slopes slopes = slopes_at(instance_, start.data());
    for (std::size_t j = 0; j < instance_.size; ++j) {
      now_.inverse_hessian[j] =
          finite_or(1 / (slopes.curvature[j] + (proximal_ != nullptr ? proximal_->weight[j] : 0)), 0);
      if (moves) now_.x[j] -= finite_or(slopes.slope[j] * now_.inverse_hessian[j], 0);
    }
  }

  /// The same for costs that are quadratic everywhere, and so need no start.
  void move_quadratics_freely() {
    const Instance unbound{instance_.size, -infinity, infinity, instance_.costs};
    const View lower = instance_.lower.from(0);
    const View upper = instance_.upper.from(0);
    now_.x.resize(instance_.size);
    LagrangianMinimiser(unbound, control_.threads()).minimise({}, {}, now_.x, now_.inverse_hessian);
    for (std::size_t j = 0; j < instance_.size; ++j) {
      if (lower[j] == upper[j]) std::tie(now_.x[j], now_.inverse_hessian[j]) = std::pair(lower[j], 0.0);
    }
  }

  /// The prices that would be right if the costs were quadratic and no bound were met.
  Doubles first_prices() {
    const bool needs_start = proximal_ != nullptr || !instance_.is_quadratic();
    Doubles start = proximal_ != nullptr ? proximal_->centre : needs_start ? starting_point(instance_) : Doubles();
    needs_start ? move_freely(start) : move_quadratics_freely();
    system_.measure(now_);
    reference_ = system_.assemble(now_);
    if (needs_start) now_.x = std::move(start);
    Doubles diagonal(m_);
    Doubles prices(m_);
    for (std::size_t i = 0; i < m_; ++i) {
      prices[i] = -rows_[i].excess(now_.values[i], 0);
      const bool binds = rows_[i].equality() || prices[i] != 0;
      diagonal[i] = binds && reference_[i] > 0 ? reference_[i] * (1 + damping_at_start) : infinity;
    }
    if (!system_.solve(diagonal, loosest_solve, prices)) prices.assign(m_, 0.0);
    return prices;
  }

  bool try_prices(std::span<const double> prices) {
    for (std::size_t i = 0; i < m_; ++i)
      now_.prices[i] = prices.empty() ? 0 : rows_[i].allowed(finite_or(prices[i], 0));
    return minimise();
  }

  bool start(std::span<const double> warm_prices) {
    const Doubles first = first_prices();
    return (!warm_prices.empty() && try_prices(warm_prices)) || try_prices(first) || try_prices({});
  }

  [[nodiscard]] double shortfall(std::size_t i) const { return -rows_[i].excess(now_.values[i], now_.prices[i]); }

  [[nodiscard]] double residual() const {
    double worst = 0;
    for (std::size_t i = 0; i < m_; ++i) {
      const double missing = shortfall(i);
      if (missing != 0)
        worst = std::max(worst, std::abs(missing) / (now_.sizes[i] + std::abs(now_.values[i] + missing)));
    }
    return worst;
  }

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
      if (!system_.solve(diagonal, tolerance, direction_)) return false;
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
    // A large model's last step only trims rounding, for which the Hessian of the step before will do.
    if (!(error <= trimming_error && instance_.size > chunk_size) || diagonal_.empty())
      diagonal_ = system_.assemble(now_);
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
      if (length > 0 && !minimise()) return -infinity;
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
  static double step_length(const std::function<double(double)>& slope_at, double first_slope, double longest) {
    double below = 0;
    double below_slope = first_slope;
    double above = infinity;
    double above_slope = 0;
    double length = std::min(1.0, longest);
    for (int step = 0; step < most_line_steps; ++step) {
      const double slope = slope_at(length);
      if (slope >= -0.2 * first_slope && (slope <= 0.5 * first_slope || length == longest)) return length;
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

  /// Takes the last step in x itself, since rounded prices cannot resolve the x of a nearly straight cost.
  void finish_in_x() {
    const Doubles& aty = system_.aty(direction_);
    move_within(instance_.size, now_.inverse_hessian.data(), aty.data(), instance_.lower.from(0),
                instance_.upper.from(0), now_.x.data());
    for (std::size_t i = 0; i < m_; ++i) {
      const double price = now_.prices[i] + direction_[i];
      now_.prices[i] = orthant(i) * price < 0 ? 0 : price;
    }
  }

  const Instance& instance_;
  const std::vector<Row>& rows_;
  RowSystem& system_;
  LagrangianMinimiser minimiser_;
  const ProximalTerm* proximal_;
  const Control& control_;
  std::size_t m_;
  DualState now_;
  Doubles reference_;  ///< each row's latest Hessian diagonal that was not 0
  Doubles diagonal_;
  Doubles direction_;
  double damping_ = first_damping;
};

std::unique_ptr<RowSystem> system_for(const Instance& instance, const Control& control) {
  if (instance.rows.empty()) return nullptr;
  std::unique_ptr<RowSystem> dense = dense_rows(instance, control.threads());
  return dense ? std::move(dense) : sparse_rows(instance);
}

/// Weights that would let a typical slope move each variable by about its own size.
ProximalTerm first_proximal_term(const Instance& instance) {
  ProximalTerm proximal{starting_point(instance), Doubles(instance.size)};
  const Slopes slopes = slopes_at(instance, proximal.centre.data());
  Sum objective_scale;
  for (std::size_t j = 0; j < instance.size; ++j) {
    const double x = proximal.centre[j];
    const double room = std::min(x - instance.lower[j], instance.upper[j] - x);
    proximal.weight[j] = room > 0 && std::isfinite(room) ? room : std::max(1.0, std::abs(x));
    objective_scale += finite_or(std::abs(slopes.slope[j]) * proximal.weight[j], 0);
  }
  const double typical = objective_scale.value() > 0 ? objective_scale.value() / static_cast<double>(instance.size) : 1;
  for (double& weight : proximal.weight) weight = typical / weight / weight;
  return proximal;
}

}  // namespace

Point solve_dual_newton(const Instance& instance, std::span<const double> warm_prices, const Control& control) {
  const std::unique_ptr<RowSystem> system = system_for(instance, control);
  const std::size_t patience = instance.is_quadratic() ? 6 : 15;
  return system ? DualNewton(instance, *system, nullptr, control).run(warm_prices, patience) : Point{};
}

void solve_proximal(const Instance& instance, const Control& control, const std::function<bool(Point)>& accept) {
  constexpr int most_rounds = 25;
  constexpr std::size_t most_steps_in_all = 250;
  const std::unique_ptr<RowSystem> system = system_for(instance, control);
  if (!system) return;
  ProximalTerm proximal = first_proximal_term(instance);
  Doubles prices;
  std::size_t steps = 0;
  for (int round = 0; round < most_rounds && steps < most_steps_in_all && !control.should_stop(); ++round) {
    Point point = DualNewton(instance, *system, &proximal, control).run(prices, 30);
    if (point.x.empty()) return;
    proximal.centre = point.x;
    prices = point.prices;
    point.steps = steps += point.steps;
    point.method = Method::proximal;
    if (accept(std::move(point))) return;
    for (double& weight : proximal.weight) weight /= round < 12 ? 5 : 1;
  }
}

}  // namespace sep::solvers
