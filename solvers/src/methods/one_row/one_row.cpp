#include "methods/one_row/one_row.hpp"

#include "methods/one_row/estimate.hpp"
#include "problem/minimiser.hpp"
#include "problem/start.hpp"

namespace sep::solvers {
namespace {

/// The dual function of one curved row, whose price weighs its terms into each variable's cost.
class CurvedRowDual final : public DualFunction {
 public:
  CurvedRowDual(const Instance& instance, unsigned threads)
      : DualFunction(instance.ranks()),
        terms_(instance.rows[0].terms),
        minimiser_(instance, threads),
        inverse_hessian_(instance.size) {
    x = starting_point(instance);
  }

  RowSums probe(double price) override {
    minimiser_.minimise({}, {&price, 1}, x, inverse_hessian_);
    Doubles reachable = x;
    for (double& value : reachable) value = clip(value, -far_away, far_away);
    RowTally tally;
    visit_variables(terms_, reachable.data(), [&](Index j, const Derivatives& g) {
      const double value = std::isnan(g.value) ? infinity : g.value;  // an overflow
      tally += RowSums{value, std::abs(value), times(g.slope * g.slope, inverse_hessian_[j])};
    });
    return over_ranks(tally.sums());
  }

  double linearise(Doubles& slopes) const override {
    slopes.assign(x.size(), 0.0);
    Sum total;
    visit_variables(terms_, x.data(), [&](Index j, const Derivatives& g) {
      total += g.value;
      slopes[j] = g.slope;
    });
    return ranks.total(total.value());
  }

 private:
  const Terms& terms_;
  LagrangianMinimiser minimiser_;
  Doubles inverse_hessian_;
};

Root find_root(DualFunction& dual, const Row& row, const Root& start, const Control& control) {
  Root root = find_price(dual, row, start, control);
  if (root.jumps()) share_jump(dual, row, root);
  return root;
}

Point point_of(Doubles x, const Root& root) {
  if (std::isnan(root.price)) x.clear();
  return {std::move(x), Doubles(1, root.price), Method::one_row, root.steps};
}

Point solve_curved_row(const Instance& instance, double warm_price, const Control& control) {
  CurvedRowDual dual(instance, control.threads());
  const Root root = find_root(dual, instance.rows[0], {warm_price}, control);
  return point_of(std::move(dual.x), root);
}

Doubles in_variable_order(const Instance& instance, Doubles by_block) {
  if (instance.costs.size() == 1 && instance.costs[0].variables.is_all(instance.size)) return by_block;
  Doubles x(instance.size);
  const double* next = by_block.data();
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) x[term.variables[k]] = *next++;
  }
  return x;
}

Point solve_linear_row(const Instance& instance, double warm_price, const Control& control) {
  const Row& row = instance.rows[0];
  LinearRowDual dual(term_blocks(instance), control.threads(), instance.ranks());
  const Root root = find_root(dual, row, estimate_price(dual, row, warm_price, control), control);
  Point point = point_of(in_variable_order(instance, std::move(dual.x)), root);
  if (root.flat && !point.x.empty() && (row.equality() || root.price != 0)) {
    // Many prices fit. The one that holds for a rise of the constant is the highest; failing that, for a fall.
    const PriceRange range = fitting_prices(instance, point.x);
    const double ceiling = row.equality() || root.price > 0 ? range.upper : std::min(range.upper, 0.0);
    point.prices[0] = finite_or(ceiling, finite_or(row.allowed(range.lower), range.lower < 0 ? 0 : root.price));
  }
  return point;
}

}  // namespace

std::vector<TermBlock> term_blocks(const Instance& instance) {
  const Column coefficients = dense_coefficients(instance.rows[0], instance.size);
  std::vector<TermBlock> blocks;
  for (const Term& term : instance.costs) {
    blocks.push_back({term, instance.lower.gather(term.variables), instance.upper.gather(term.variables),
                      coefficients.gather(term.variables)});
  }
  return blocks;
}

Point solve_one_row(const Instance& instance, double warm_price, const Control& control) {
  if (instance.rows.empty()) {
    Point point{Doubles(instance.size, not_a_number), {}, Method::without_rows, 1};
    Doubles inverse_hessian(instance.size);
    LagrangianMinimiser(instance, control.threads()).minimise({}, {}, point.x, inverse_hessian);
    return point;
  }
  return instance.rows[0].curved() ? solve_curved_row(instance, warm_price, control)
                                   : solve_linear_row(instance, warm_price, control);
}

}  // namespace sep::solvers
