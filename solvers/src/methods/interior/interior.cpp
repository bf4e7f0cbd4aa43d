#include "methods/interior/interior.hpp"

#include <utility>

#include "methods/interior/iterate.hpp"
#include "methods/interior/polish.hpp"
#include "problem/start.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t most_interior_steps = 400;
constexpr std::size_t most_idle_steps = 15;
/// Beyond this error, the active set cannot be guessed.
constexpr double last_finish_error = 1e-3;
/// An error that is only rounding.
constexpr double least_error = 1e-15;
/// The objective scale counts this much of the curvature.
constexpr double curvature_in_scale = 1e-6;
/// It falls to no less than this share of its first value; with curved costs, of its last.
constexpr double least_objective_scale = 1e-9;
constexpr double least_scale_ratio = 1e-3;
/// The residual that a Newton step may leave is between these, following the errors.
constexpr double tightest_residual = 1e-14;
constexpr double loosest_residual = 1e-3;
constexpr double dual_weight_in_residual = 1e-4;
/// The least of Mehrotra's sigma, for quadratic and for other costs.
constexpr double least_centring = 1e-6;
constexpr double least_curved_centring = 1e-2;
/// A slope may depart from its model by this share of its scale.
constexpr double slope_allowance = 1e-3;
constexpr double shortest_step = 1e-30;

constexpr std::size_t most_refinements = 10;
constexpr double first_finish_error = 1e-8;
constexpr double first_boxed_finish_error = 1e-5;

// Multipliers that start too small give tiny steps for hundreds of iterations, while ones that start too large cost
// only a few. So after some short steps the method starts again, with a far larger mu.
constexpr double least_initial_mu = 1e2;
constexpr double initial_mu_growth = 1e4;
constexpr double largest_initial_mu = 1e12;
constexpr double short_step = 0.15;
constexpr int most_short_steps = 4;

/// One number for the slacks, and one for their multipliers.
struct PrimalAndDual {
  double primal = 0;
  double dual = 0;
};

struct Direction {
  Doubles value;  ///< of the variables, then the rows
  Doubles prices;
  Doubles multiplier;   ///< of each bound slack
  PrimalAndDual falls;  ///< the largest share of itself that any loses in a full step

  /// The steps that go this fraction of the way to the nearest 0.
  [[nodiscard]] PrimalAndDual longest(double fraction) const {
    return {fraction / std::max(fraction, falls.primal), fraction / std::max(fraction, falls.dual)};
  }
};

/// Where every variable has two bounds and a parabola, the slopes across that box say how large the multipliers will
/// be, and the active set shows early.
bool is_boxed_quadratic(const Instance& instance) {
  const auto is_endless = [](double bound) { return std::isinf(bound); };
  return !instance.lower.any(is_endless) && !instance.upper.any(is_endless) && instance.is_quadratic() &&
         instance.strictly_convex();
}

class InteriorPoint {
 public:
  InteriorPoint(const Instance& instance, const CsrMatrix& cross, Effort effort, const Control& control)
      : instance_(instance),
        control_(control),
        n_(instance.size),
        m_(instance.rows.size()),
        quadratic_(instance.is_quadratic()),
        geometric_(effort != Effort::rescaled),
        jacobian_(instance),
        kkt_(jacobian_, cross, n_, effort != Effort::usual),
        at_(first_iterate(instance, jacobian_, kkt_, geometric_, initial_mu_)),
        first_objective_scale_(at_.scales.objective_scale) {}

  bool run(const Accept& accept, std::function<bool()> is_infeasible) {
    double next_polish = is_boxed_ ? first_boxed_finish_error : first_finish_error;
    for (; steps_ < most_interior_steps && idle_steps_ < most_idle_steps && !control_.should_stop(); ++steps_) {
      evaluate();
      const double error = measure_error();
      control_.report(name_of(Method::interior), steps_, error);
      if (is_infeasible && is_primal_stuck_ && looks_infeasible() && std::exchange(is_infeasible, nullptr)())
        return false;
      if (!std::isfinite(error) || !factorise()) break;
      const Direction affine = direction({}, at_.slacks.empty() ? most_refinements : 0);
      if (error < least_error_) remember(error, affine);
      short_steps_ = advance(affine) < short_step && quadratic_ ? short_steps_ + 1 : 0;
      if (short_steps_ == most_short_steps && least_error_ < last_finish_error && finish(25, accept)) return true;
      if (short_steps_ >= most_short_steps && initial_mu_ < largest_initial_mu) restart_with_larger_mu();
      if (error > next_polish || std::isinf(least_error_)) continue;
      if (finish(4, accept)) return true;
      if (error < least_error) break;
      next_polish = error / 30;
    }
    if (best_.x.empty()) return false;
    if (accept(best_) || (least_error_ < last_finish_error && finish(25, accept))) return true;
    // Rows that depend on each other let the prices grow as long as they cancel. From 0, the finish finds small ones.
    for (std::size_t i = 0; i < m_; ++i) best_.prices[i] = instance_.rows[i].curved() ? best_.prices[i] : 0;
    return least_error_ < last_finish_error && finish(25, accept);
  }

  /// The finish alone, on the active set of a point that is all but optimal.
  bool finish_from(Point point, const Accept& accept) {
    best_ = std::move(point);
    std::ranges::copy(best_.x, at_.value.begin());
    at_.slacks.clear();
    evaluate();
    best_scales_ = at_.scales;
    sides_.resize(n_ + m_);
    for (std::size_t k = 0; k < n_ + m_; ++k) {
      const bool is_low = k < n_ ? best_.x[k] == at_.lower[k] : at_.fixed(k) || best_.prices[k - n_] > 0;
      const bool is_high = k < n_ ? best_.x[k] == at_.upper[k] : best_.prices[k - n_] < 0;
      sides_[k] = is_low ? Side::lower : is_high ? Side::upper : Side::neither;
    }
    return finish(4, accept);
  }

 private:
  void restart_with_larger_mu() {
    initial_mu_ *= initial_mu_growth;
    at_ = first_iterate(instance_, jacobian_, kkt_, geometric_, initial_mu_);
    short_steps_ = 0;
    best_progress_ = least_error_ = infinity;
  }

  void evaluate() {
    for (std::size_t j = 0; j < n_; ++j) at_.value[j] = strictly_inside(j, at_.value[j]);
    slopes_ = slopes_at(instance_, at_.value.data());
    kkt_.add_cross_terms(instance_, at_.value.data(), slopes_);
    jacobian_.move_to(at_.value.data());
    jacobian_.add_curvature(at_.prices, slopes_.curvature);
    jacobian_.multiply_transposed(at_.prices, aty_);
    gradient_.resize(n_ + m_);
    for (std::size_t j = 0; j < n_; ++j) gradient_[j] = slopes_.slope[j] - aty_[j];
    for (std::size_t i = 0; i < m_; ++i) gradient_[n_ + i] = at_.prices[i];
    residual_ = gradient_;
    barrier_diagonal_.assign(n_ + m_, 0.0);
    double complementarity = 0;
    for (const BoundSlack& slack : at_.slacks) {
      complementarity += slack.distance * slack.multiplier;
      residual_[slack.owner] -= slack.sign * slack.multiplier;
      barrier_diagonal_[slack.owner] += slack.multiplier / slack.distance;
    }
    complementarity_ = complementarity;
    follow_scales();
  }

  /// Rounding can put a value on its bound while its distance is still positive, and a slope may be infinite there.
  [[nodiscard]] double strictly_inside(std::size_t j, double value) const {
    if (value <= at_.lower[j]) return std::nextafter(at_.lower[j], at_.upper[j]);
    return value >= at_.upper[j] ? std::nextafter(at_.upper[j], at_.lower[j]) : value;
  }

  /// The costs may turn out far larger or smaller than they were at the start.
  void follow_scales() {
    double sum = 0;
    for (std::size_t j = 0; j < n_; ++j) {
      // A little of the curvature keeps the scale from vanishing with the slopes at an optimum that no row disturbs.
      const double reach = std::min(at_.scales.size[j], at_.upper[j] - at_.lower[j]);
      const double near = std::min({reach, at_.value[j] - at_.lower[j], at_.upper[j] - at_.value[j]});
      sum += std::abs(slopes_.slope[j]) * reach +
             (quadratic_ ? 0 : curvature_in_scale * slopes_.curvature[j] * near * near);
    }
    const double objective_scale = (sum + complementarity_) / static_cast<double>(n_);
    if (std::isfinite(objective_scale))
      at_.scales.objective_scale =
          std::max(objective_scale, quadratic_ || sum == 0 ? least_objective_scale * first_objective_scale_
                                                           : least_scale_ratio * at_.scales.objective_scale);
  }

  double measure_error() {
    const Scales& scales = at_.scales;
    double primal = 0;
    double dual = 0;
    for (std::size_t k = 0; k < n_ + m_; ++k) {
      const double terms = k < n_ ? std::abs(slopes_.slope[k]) + std::abs(aty_[k]) : std::abs(gradient_[k]);
      // Most are no new worst, which a product tells sooner than a quotient.
      const double miss = at_.fixed(k) ? 0 : std::abs(residual_[k]) * scales.size[k];
      const double yardstick = terms * scales.size[k] + scales.objective_scale;
      if (miss > dual * yardstick) dual = miss / yardstick;
      if (k >= n_)
        primal = std::max(primal,
                          std::abs(jacobian_.excess(k - n_, at_.value[k])) / (jacobian_.size(k - n_) + scales.size[k]));
    }
    const double gap = complementarity_ / (slopes_.cost_size + scales.objective_scale);
    infeasibility_ = std::max(primal, dual);
    is_primal_stuck_ = !(primal < std::exchange(last_primal_, primal) / 2);
    step_tolerance_ = 0.1 * clip(std::max(primal, dual_weight_in_residual * std::max(dual, gap)), tightest_residual,
                                 loosest_residual);
    // While the start is being left behind, the relative errors can stand still as the absolute ones fall.
    const double progress =
        std::log(primal + least_error) + std::log(dual + least_error) +
        std::log(std::max(complementarity_, least_error / 10 * (slopes_.cost_size + scales.objective_scale)));
    idle_steps_ = progress < best_progress_ - 0.2 ? 0 : idle_steps_ + 1;
    if (idle_steps_ == 0) best_progress_ = progress;
    return std::isnan(primal + dual + gap) ? infinity : std::max(infeasibility_, gap);
  }

  /// Whether the rows' shortfall at these prices is far more than moving every value by its own size could make up.
  [[nodiscard]] bool looks_infeasible() const {
    constexpr double suspect_ratio = 100;
    double shortfall = -complementarity_;
    double within_reach = 0;
    for (std::size_t k = 0; k < n_ + m_; ++k) {
      if (k >= n_) shortfall -= at_.prices[k - n_] * jacobian_.excess(k - n_, at_.value[k]);
      if (!at_.fixed(k))
        within_reach +=
            std::abs(residual_[k] - (k < n_ ? slopes_.slope[k] : 0)) * (std::abs(at_.value[k]) + at_.scales.size[k]);
    }
    return shortfall > suspect_ratio * within_reach;
  }

  bool factorise() {
    Doubles diagonal(n_ + m_);
    for (std::size_t j = 0; j < n_; ++j)
      diagonal[j] = at_.fixed(j) ? infinity : barrier_diagonal_[j] + slopes_.curvature[j];
    for (std::size_t k = n_; k < n_ + m_; ++k) diagonal[k] = at_.fixed(k) ? 0 : 1 / barrier_diagonal_[k];
    return kkt_.factorise(std::move(diagonal), at_.scales);
  }

  /// Newton's step towards distance*multiplier = target for each bound slack. No targets stand for 0.
  [[nodiscard]] Direction direction(const Doubles& targets, std::size_t refinements) const {
    Doubles push(n_ + m_);
    for (std::size_t k = 0; k < push.size(); ++k) push[k] = -gradient_[k];
    for (std::size_t w = 0; w < targets.size(); ++w)
      push[at_.slacks[w].owner] += at_.slacks[w].sign * targets[w] / at_.slacks[w].distance;
    Direction step{push, Doubles(m_), Doubles(at_.slacks.size())};
    for (std::size_t k = n_; k < push.size(); ++k) {
      step.value[k] = (at_.fixed(k) ? 0 : push[k] / barrier_diagonal_[k]) - jacobian_.excess(k - n_, at_.value[k]);
    }
    kkt_.solve(step.value, refinements, tightest_residual, step_tolerance_);
    for (std::size_t i = 0; i < m_; ++i) {
      step.prices[i] = -step.value[n_ + i];
      step.value[n_ + i] = row_step(i, push[n_ + i], step);
    }
    PrimalAndDual falls;
    for (std::size_t w = 0; w < at_.slacks.size(); ++w) {
      const BoundSlack& slack = at_.slacks[w];
      const double move = slack.sign * step.value[slack.owner];
      const double change =
          ((targets.empty() ? 0 : targets[w]) - slack.multiplier * move) / slack.distance - slack.multiplier;
      step.multiplier[w] = change;
      if (-move > falls.primal * slack.distance) falls.primal = -move / slack.distance;
      if (-change > falls.dual * slack.multiplier) falls.dual = -change / slack.multiplier;
    }
    step.falls = falls;
    return step;
  }

  /// Two equations give a row's step; which of them keeps its digits depends on how firmly the row is held.
  [[nodiscard]] double row_step(std::size_t i, double push, const Direction& step) const {
    const std::size_t k = n_ + i;
    if (at_.fixed(k)) return 0;
    const bool firm = barrier_diagonal_[k] * at_.scales.size[k] * at_.scales.size[k] > at_.scales.objective_scale;
    return firm ? (push - step.prices[i]) / barrier_diagonal_[k]
                : jacobian_.rows().dot(i, step.value.data()) + jacobian_.excess(i, at_.value[k]);
  }

  /// Mehrotra's corrector: aim as low as the affine step could get, and allow for its second-order term.
  [[nodiscard]] Doubles corrected_targets(const Direction& affine) const {
    const PrimalAndDual lengths = affine.longest(1);
    double reachable = 0;
    for (std::size_t w = 0; w < at_.slacks.size(); ++w) {
      const BoundSlack& slack = at_.slacks[w];
      reachable += (slack.distance + lengths.primal * slack.sign * affine.value[slack.owner]) *
                   (slack.multiplier + lengths.dual * affine.multiplier[w]);
    }
    // Away from a quadratic the affine step is too hopeful, so stay centred until the equations nearly hold.
    const double least = quadratic_ ? least_centring : clip(10 * infeasibility_, least_curved_centring, 0.3);
    const double centring = clip(std::pow(reachable / complementarity_, 3), least, 1);
    const double trust = std::min(lengths.primal, lengths.dual) < 0.1 ? lengths.primal * lengths.dual : 1;
    Doubles targets(at_.slacks.size());
    const double centre = centring * complementarity_ / static_cast<double>(targets.size());
    for (std::size_t w = 0; w < targets.size(); ++w) {
      const BoundSlack& slack = at_.slacks[w];
      targets[w] = centre - trust * slack.sign * affine.value[slack.owner] * affine.multiplier[w];
    }
    return targets;
  }

  /// Whether no variable would run into curvature far beyond what the step assumed.
  bool model_holds(const Direction& step, double length) {
    Doubles x(n_);
    for (std::size_t j = 0; j < n_; ++j) x[j] = strictly_inside(j, at_.value[j] + length * step.value[j]);
    const Slopes there = slopes_at(instance_, x.data());
    Doubles aty = aty_;
    if (instance_.has_curved_rows()) {
      jacobian_.move_to(x.data());
      jacobian_.multiply_transposed(at_.prices, aty);
    }
    for (std::size_t j = 0; j < n_; ++j) {
      const double assumed = (slopes_.curvature[j] + barrier_diagonal_[j]) * std::abs(length * step.value[j]);
      const double allowance =
          slope_allowance * at_.scales.objective_scale / at_.scales.size[j] + 0.5 * std::abs(gradient_[j]);
      if (!(std::abs(there.slope[j] - aty[j] - gradient_[j]) <= 4 * assumed + allowance)) return false;
    }
    return true;
  }

  /// Returns the step's length, which is the same for values and multipliers because curvature ties them together.
  double advance(const Direction& affine) {
    const Direction step = at_.slacks.empty() ? affine : direction(corrected_targets(affine), most_refinements);
    const PrimalAndDual lengths = step.longest(quadratic_ ? 0.995 : 0.98);
    double length = std::min(lengths.primal, lengths.dual);
    while (!quadratic_ && length > shortest_step && !model_holds(step, length)) length /= 2;
    for (std::size_t k = 0; k < n_ + m_; ++k) at_.value[k] += length * step.value[k];
    for (std::size_t i = 0; i < m_; ++i) at_.prices[i] += length * step.prices[i];
    for (std::size_t w = 0; w < at_.slacks.size(); ++w) {
      BoundSlack& slack = at_.slacks[w];
      slack.distance += length * slack.sign * step.value[slack.owner];
      slack.multiplier += length * step.multiplier[w];
    }
    return length;
  }

  /// Keeps the point, and guesses its active set: a bound holds if its slack falls faster than its multiplier.
  void remember(double error, const Direction& affine) {
    least_error_ = error;
    best_ = {Doubles(at_.value.data(), at_.value.data() + n_), at_.prices, Method::interior, steps_};
    for (std::size_t i = 0; i < m_; ++i) best_.prices[i] = instance_.rows[i].allowed(best_.prices[i]);
    if (error >= last_finish_error) return;
    best_scales_ = at_.scales;
    sides_.assign(n_ + m_, Side::neither);
    for (std::size_t k = 0; k < n_ + m_; ++k) sides_[k] = at_.fixed(k) ? Side::lower : Side::neither;
    for (std::size_t w = 0; w < at_.slacks.size(); ++w) {
      const BoundSlack& slack = at_.slacks[w];
      const bool nearer = slack.distance <= (at_.upper[slack.owner] - at_.lower[slack.owner]) / 2;
      if (nearer && slack.sign * affine.value[slack.owner] / slack.distance < affine.multiplier[w] / slack.multiplier) {
        sides_[slack.owner] = slack.sign > 0 ? Side::lower : Side::upper;
      }
    }
  }

  bool finish(int rounds, const Accept& accept) {
    return polish({instance_, jacobian_, kkt_, best_scales_, control_}, best_, sides_, rounds, accept);
  }

  const Instance& instance_;
  const Control& control_;
  std::size_t n_, m_;
  bool quadratic_;
  bool geometric_;
  bool is_boxed_ = is_boxed_quadratic(instance_);
  double initial_mu_ = is_boxed_ ? 1 : least_initial_mu;
  int short_steps_ = 0;
  Jacobian jacobian_;
  Kkt kkt_;
  Iterate at_;
  double first_objective_scale_;

  // At the present iterate.
  Slopes slopes_;
  Doubles aty_;
  Doubles gradient_;          ///< of the Lagrangian, without the bounds
  Doubles residual_;          ///< the same with them
  Doubles barrier_diagonal_;  ///< multiplier over distance
  double complementarity_ = 0;
  double infeasibility_ = 0;
  double last_primal_ = 0;
  bool is_primal_stuck_ = true;
  double step_tolerance_ = 0;  ///< the residual that a Newton step may leave

  // The best iterate so far.
  Point best_;
  Scales best_scales_;
  std::vector<Side> sides_;
  double least_error_ = infinity;
  double best_progress_ = infinity;
  std::size_t steps_ = 0;
  std::size_t idle_steps_ = 0;
};

}  // namespace

bool solve_interior(const Instance& instance, Effort effort, const Control& control, const Accept& accept,
                    const std::function<bool()>& is_infeasible, const CsrMatrix& cross) {
  return InteriorPoint(instance, cross, effort, control).run(accept, is_infeasible);
}

bool finish_interior(const Instance& instance, Point point, const Control& control, const Accept& accept) {
  const CsrMatrix no_cross_terms;
  return InteriorPoint(instance, no_cross_terms, Effort::usual, control).finish_from(std::move(point), accept);
}

}  // namespace sep::solvers
