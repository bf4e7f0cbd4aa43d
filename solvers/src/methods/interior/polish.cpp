#include "methods/interior/polish.hpp"

#include <utility>

#include "problem/minimiser.hpp"
#include "problem/start.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr int most_newton_steps = 30;
/// A price below this share of its scale is taken for 0 when a flat variable's own optimum is sought.
constexpr double price_noise = 1e-9;
/// A value or a curvature is small beside its scale below this share of it.
constexpr double small_share = 1e-3;
/// GMRES ends at this share of the right side, or at `scaled_noise`.
constexpr double step_residual = 1e-5;
/// What rounding leaves of a quantity in the units of the scales.
constexpr double scaled_noise = 1e-15;
/// A Newton step this small, relatively, leaves only rounding.
constexpr double settled_step = 1e-10;
/// Other views of what is noise, for a settled point that fails with `scaled_noise`.
constexpr double coarse_noise = 1e-12;
constexpr double fine_noise = 1e-24;

class Polisher {
 public:
  Polisher(const PolishContext& context, Point point, std::vector<Side> sides)
      : context_(context),
        instance_(context.instance),
        n_(instance_.size),
        m_(instance_.rows.size()),
        quadratic_(instance_.is_quadratic()),
        point_(std::move(point)),
        x_(point_.x),
        y_(point_.prices),
        sides_(std::move(sides)) {}

  bool run(int rounds, const Accept& accept) {
    std::size_t fewest = SIZE_MAX;
    for (int round = 0, setbacks = 0; round < rounds && setbacks < 3 && !context_.control.should_stop(); ++round) {
      hold_sides();
      if (!solve_equations()) return false;
      const std::size_t changes = correct_sides();
      if (offer(changes == 0, accept)) return true;
      // Tiny values need more steps than the rest to get their own digits right.
      if (changes == 0 && std::exchange(settled_step_, 0) == 0) break;
      if (changes == 0 && !quadratic_) pin_flat_variables();
      setbacks += changes >= fewest ? 1 : 0;
      fewest = std::min(fewest, changes);
    }
    return false;
  }

 private:
  [[nodiscard]] double bound(std::size_t j, Side side) const {
    return side == Side::lower ? instance_.lower[j] : instance_.upper[j];
  }
  [[nodiscard]] double row_side(std::size_t i) const {
    return instance_.rows[i].side(sides_[n_ + i] == Side::lower ? 1 : -1);
  }

  void evaluate() {
    slopes_ = slopes_at(instance_, x_.data());
    context_.kkt.add_cross_terms(instance_, x_.data(), slopes_);
    context_.jacobian.move_to(x_.data());
    context_.jacobian.add_curvature(y_, slopes_.curvature);
    context_.jacobian.multiply_transposed(y_, aty_);
  }

  void hold_sides() {
    for (std::size_t i = 0; i < m_; ++i) y_[i] = sides_[n_ + i] == Side::neither ? 0 : y_[i];
    const Doubles inside = x_;
    for (std::size_t j = 0; j < n_; ++j) x_[j] = sides_[j] == Side::neither ? x_[j] : bound(j, sides_[j]);
    if (!quadratic_) free_from_steep_bounds(inside);
  }

  /// Where each variable would go at the present prices. `inverse_hessian` is 0 unless that is strictly inside its
  /// bounds.
  [[nodiscard]] Doubles minimisers(Doubles guess, Doubles& inverse_hessian) const {
    Doubles linear_prices = y_;
    for (std::size_t i = 0; i < m_; ++i) linear_prices[i] = instance_.rows[i].curved() ? 0 : y_[i];
    Doubles aty;
    context_.jacobian.multiply_transposed(linear_prices, aty);
    inverse_hessian.resize(n_);
    LagrangianMinimiser(instance_, 1).minimise({aty.data()}, y_, guess, inverse_hessian);
    return guess;
  }

  /// A bound with an infinite slope never holds a variable, however close it comes: the price tells where it is.
  void free_from_steep_bounds(const Doubles& inside) {
    evaluate();
    const Indices steep = where(n_, [&](std::size_t j) { return !std::isfinite(slopes_.slope[j] - aty_[j]); });
    if (steep.empty()) return;
    Doubles inverse_hessian;
    const Doubles wanted = minimisers(inside, inverse_hessian);
    for (std::size_t k = 0; k < steep.size(); ++k) {
      const Index j = steep[k];
      if (wanted[j] == x_[j]) continue;
      x_[j] = inverse_hessian[j] > 0 ? wanted[j] : inside[j];
      sides_[j] = Side::neither;
    }
  }

  /// Newton's method only creeps towards a minimum as flat as that of x^4, so such a variable is put there.
  void pin_flat_variables() {
    y_ = cleaned(price_noise).prices;
    Doubles inverse_hessian;
    const Doubles wanted = minimisers(x_, inverse_hessian);
    for (std::size_t j = 0; j < n_; ++j) {
      const double size = context_.scales.size[j];
      const bool flat = slopes_.curvature[j] > 0 &&
                        slopes_.curvature[j] * size * size < small_share * context_.scales.objective_scale;
      if (!flat || sides_[j] != Side::neither || !(std::abs(wanted[j] - x_[j]) < 0.05 * size)) continue;
      x_[j] = wanted[j];
      pinned_[j] = true;
    }
  }

  bool factorise() {
    Doubles diagonal(n_ + m_);
    for (std::size_t j = 0; j < n_; ++j)
      diagonal[j] = sides_[j] == Side::neither && !pinned_[j] ? slopes_.curvature[j] : infinity;
    for (std::size_t i = 0; i < m_; ++i) diagonal[n_ + i] = sides_[n_ + i] == Side::neither ? infinity : 0;
    return context_.kkt.factorise(std::move(diagonal), context_.scales, true);
  }

  /// Returns the size of the step.
  double take_newton_step() {
    Doubles step(n_ + m_);
    for (std::size_t j = 0; j < n_; ++j) step[j] = aty_[j] - slopes_.slope[j];
    for (std::size_t i = 0; i < m_; ++i) step[n_ + i] = -context_.jacobian.excess(i, row_side(i));
    context_.kkt.solve(step, 25, step_residual, scaled_noise);
    double size = 0;
    for (std::size_t j = 0; j < n_; ++j) {
      size = std::max(size, std::abs(step[j]) / (std::abs(x_[j]) + context_.scales.size[j]));
      // Only a quadratic is defined beyond its bounds. Others stop short, and are held if they keep pressing.
      const double next = x_[j] + step[j];
      const double allowed = clip(next, instance_.lower[j], instance_.upper[j]);
      x_[j] = quadratic_ || allowed == next ? next : allowed + 0.01 * (x_[j] - allowed);
      if (!quadratic_ && step[j] != 0)
        pressed_[j] = allowed == next ? Side::neither : next < allowed ? Side::lower : Side::upper;
    }
    for (std::size_t i = 0; i < m_; ++i) {
      y_[i] -= step[n_ + i];
      size = std::max(size, std::abs(step[n_ + i]) /
                                (std::abs(y_[i]) + context_.scales.objective_scale / context_.scales.size[n_ + i]));
    }
    return size;
  }

  bool solve_equations() {
    pressed_.assign(n_, Side::neither);
    double previous = infinity;
    double size = infinity;
    for (int step = 0; step < most_newton_steps; ++step) {
      evaluate();
      if (size <= settled_step_ || (step > 2 && size > 0.7 * previous)) break;
      if ((step == 0 || (!quadratic_ && size > settled_step)) && !factorise()) return false;
      previous = std::exchange(size, take_newton_step());
      if (!(size < 1e9)) return false;
    }
    return true;
  }

  /// Holds what has crossed a bound, and frees what pulls away from one. Returns the number of changes.
  std::size_t correct_sides() {
    constexpr double noise = 1e-14;
    const Scales& scales = context_.scales;
    std::size_t changes = 0;
    const auto correct = [&](std::size_t k, double below, double above, double gain) {
      const Side was = sides_[k];
      if (was != Side::neither) {
        if (gain * -static_cast<double>(was) > noise * scales.objective_scale / scales.size[k])
          sides_[k] = Side::neither;
      } else {
        sides_[k] = below > 0 ? Side::lower : above > 0 ? Side::upper : k < n_ ? pressed_[k] : Side::neither;
      }
      changes += sides_[k] != was ? 1U : 0U;
    };
    for (std::size_t j = 0; j < n_; ++j) {
      if (instance_.fixed(j)) continue;
      const double slack = noise * std::max(std::abs(x_[j]), small_share * scales.size[j]);
      const double gain = aty_[j] - slopes_.slope[j];
      correct(j, instance_.lower[j] - x_[j] - slack, x_[j] - instance_.upper[j] - slack,
              std::abs(gain) > same_slope_within * std::abs(aty_[j]) ? finite_or(gain, 0) : 0);
    }
    for (std::size_t i = 0; i < m_; ++i) {
      const Row& row = instance_.rows[i];
      const double slack = noise * std::max(context_.jacobian.size(i), small_share * scales.size[n_ + i]);
      if (row.equality()) continue;
      correct(n_ + i, -context_.jacobian.excess(i, row.lower) - slack, context_.jacobian.excess(i, row.upper) - slack,
              -y_[i]);
    }
    return changes;
  }

  /// The point within its bounds and signs, with whatever is below `noise` of its scale made exactly 0.
  [[nodiscard]] Point cleaned(double noise) const {
    const Scales& scales = context_.scales;
    Point point = point_;
    for (std::size_t j = 0; j < n_; ++j) {
      point.x[j] = clip(std::abs(x_[j]) <= noise * scales.size[j] ? 0 : x_[j], instance_.lower[j], instance_.upper[j]);
    }
    for (std::size_t i = 0; i < m_; ++i) {
      const bool wrong_sign = !instance_.rows[i].equality() && y_[i] * -static_cast<double>(sides_[n_ + i]) <= 0;
      if (wrong_sign || std::abs(y_[i]) <= noise * scales.objective_scale / scales.size[n_ + i]) point.prices[i] = 0;
    }
    return point;
  }

  /// Where no row costs anything, the prices are all noise, and so is the scale that they would be measured against.
  [[nodiscard]] Point without_prices() const {
    Point point = cleaned(scaled_noise);
    std::ranges::fill(point.prices, 0);
    return point;
  }

  /// An equation whose terms should all be 0 fails a relative test on any noise, yet a tiny value may be a true one.
  [[nodiscard]] bool offer(bool settled, const Accept& accept) const {
    if (accept(cleaned(scaled_noise))) return true;
    return settled && (accept(cleaned(coarse_noise)) || accept(cleaned(fine_noise)) || accept(cleaned(0)) ||
                       accept(without_prices()));
  }

  const PolishContext& context_;
  const Instance& instance_;
  std::size_t n_, m_;
  bool quadratic_;
  Point point_;
  Doubles& x_;
  Doubles& y_;
  std::vector<Side> sides_;
  std::vector<Side> pressed_;  ///< the bound that each variable's last step would have crossed
  std::vector<bool> pinned_ = std::vector<bool>(n_);
  double settled_step_ = settled_step;
  Slopes slopes_;
  Doubles aty_;
};

}  // namespace

bool polish(const PolishContext& context, Point point, std::vector<Side> sides, int rounds, const Accept& accept) {
  return Polisher(context, std::move(point), std::move(sides)).run(rounds, accept);
}

}  // namespace sep::solvers
