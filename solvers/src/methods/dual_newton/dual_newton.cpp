#include "methods/dual_newton/dual_newton.hpp"

#include "base/vectors.hpp"
#include "methods/dual_newton/row_system.hpp"
#include "problem/minimiser.hpp"
#include "problem/start.hpp"

namespace sep::solvers {
namespace {

/// For the first prices: the share of the Hessian's diagonal that is added to it, and the residual that may be left.
constexpr double damping_at_start = 1e-12;
constexpr double residual_at_start = 1e-2;

class DualNewton final : ManyRowDual {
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
    now_ = {{Doubles(m_, 0.0), Doubles(m_), Doubles(m_)}, {}, Doubles(instance.size)};
  }

  Point run(std::span<const double> warm_prices, std::size_t patience) {
    if (!start(warm_prices)) return {};
    const std::size_t steps =
        ascend(rows_, *this, reference_,
               {Method::dual_newton, patience, 0, {}, instance_.ranks().count(instance_.size) > chunk_size}, control_);
    return {std::move(now_.x), std::move(now_.prices), Method::dual_newton, steps};
  }

 private:
  PricedRows& state() override { return now_; }
  Doubles assemble() override { return system_.assemble(now_); }
  bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) override {
    return system_.solve(diagonal, tolerance, right_side);
  }
  bool minimise() override {
    system_.minimise(minimiser_, now_);
    now_.add_up(instance_.ranks());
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
    now_.add_up(instance_.ranks());
    reference_ = system_.assemble(now_);
    if (needs_start) now_.x = std::move(start);
    Doubles diagonal(m_);
    Doubles prices(m_);
    for (std::size_t i = 0; i < m_; ++i) {
      prices[i] = -rows_[i].excess(now_.values[i], 0);
      const bool binds = rows_[i].equality() || prices[i] != 0;
      diagonal[i] = binds && reference_[i] > 0 ? reference_[i] * (1 + damping_at_start) : infinity;
    }
    if (!system_.solve(diagonal, residual_at_start, prices)) prices.assign(m_, 0.0);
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

  void finish_in_x(const Doubles& step) override {
    const Doubles& aty = system_.aty(step);
    move_within(instance_.size, now_.inverse_hessian.data(), aty.data(), instance_.lower.from(0),
                instance_.upper.from(0), now_.x.data());
  }

  const Instance& instance_;
  const std::vector<Row>& rows_;
  RowSystem& system_;
  LagrangianMinimiser minimiser_;
  const ProximalTerm* proximal_;
  const Control& control_;
  std::size_t m_;
  DualState now_;
  Doubles reference_;  ///< the Hessian's diagonal at the first prices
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
  const std::size_t patience = instance.ranks().all(instance.is_quadratic()) ? 6 : 15;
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
