#include "problem/minimiser.hpp"

namespace sep::solvers {

void LagrangianMinimiser::minimise_term(const Term& term, View aty, double* x, double* inverse_hessian) const {
  const auto in_place = [&](std::size_t first, std::size_t count) {
    const Index j = term.variables[first];
    const View price{aty.data != nullptr ? aty.data + j : nullptr, aty.value};
    term.minimise(first, 1,
                  {count, price, instance_.lower.from(j), instance_.upper.from(j), x + j, inverse_hessian + j});
  };
  const auto gathered = [&](std::size_t first, std::size_t count) {
    Batch price, lower, upper, local_x, local_inverse;
    for (std::size_t i = 0; i < count; ++i) {
      const Index j = term.variables[first + i];
      price[i] = aty[j];
      lower[i] = instance_.lower[j];
      upper[i] = instance_.upper[j];
      local_x[i] = x[j];
    }
    term.minimise(first, 1,
                  {count, {price.data()}, {lower.data()}, {upper.data()}, local_x.data(), local_inverse.data()});
    for (std::size_t i = 0; i < count; ++i) {
      x[term.variables[first + i]] = local_x[i];
      inverse_hessian[term.variables[first + i]] = local_inverse[i];
    }
  };
  for_chunks(term.size(), term.curves->thread_safe() ? threads_ : 1,
             [&](std::size_t, std::size_t begin, std::size_t end) {
               term.variables.is_run() ? for_batches(begin, end, in_place) : for_batches(begin, end, gathered);
             });
}

void LagrangianMinimiser::lagrangian(std::span<const double> prices, const double* x, const Jets& out) const {
  for (std::size_t j = 0; j < instance_.size; ++j) {
    out.curvature[j] = proximal_ != nullptr ? proximal_->weight[j] : 0;
    out.slope[j] = proximal_ != nullptr ? proximal_->weight[j] * (x[j] - proximal_->centre[j]) : 0;
  }
  const auto add = [&](const Terms& terms, double weight) {
    visit_variables(terms, x, [&](Index j, const Derivatives& f) {
      out.slope[j] += weight * f.slope;
      out.curvature[j] += weight * f.curvature;
    });
  };
  add(instance_.costs, 1);
  for (std::size_t i = 0; i < instance_.rows.size(); ++i) {
    if (prices[i] != 0) add(instance_.rows[i].terms, -prices[i]);
  }
}

void LagrangianMinimiser::minimise(View aty, std::span<const double> prices, Doubles& x,
                                   Doubles& inverse_hessian) const {
  bool blended = proximal_ != nullptr;
  for (std::size_t i = 0; i < instance_.rows.size(); ++i)
    blended = blended || (instance_.rows[i].curved() && prices[i] != 0);
  if (blended) {
    invert_slopes(
        {instance_.size, aty, instance_.lower.from(0), instance_.upper.from(0), x.data(), inverse_hessian.data()},
        [&](const double* point, const Jets& out) { lagrangian(prices, point, out); });
  } else {
    for (const Term& term : instance_.costs) minimise_term(term, aty, x.data(), inverse_hessian.data());
  }
}

bool LagrangianMinimiser::works_by_batch() const {
  const Terms& costs = instance_.costs;
  return proximal_ == nullptr && costs.size() == 1 && costs[0].variables.is_all(instance_.size) &&
         costs[0].curves->thread_safe();
}

void LagrangianMinimiser::minimise_batch(std::size_t first, std::size_t count, const double* aty, double* x,
                                         double* inverse_hessian) const {
  instance_.costs[0].minimise(
      first, 1, {count, {aty}, instance_.lower.from(first), instance_.upper.from(first), x, inverse_hessian});
}

}  // namespace sep::solvers
