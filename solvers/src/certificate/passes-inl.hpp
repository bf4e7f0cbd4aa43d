#include "certificate/passes.hpp"
#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

bool all_within(std::size_t count, const double* x, View lower, View upper) {
  V strays = all(0);
  across(count, [&](auto at) HWY_ATTR {
    const V value = at(x);
    const auto within = hn::And(hn::Ge(value, at(lower)), hn::Le(value, at(upper)));
    strays = strays + hn::IfThenZeroElse(hn::And(within, hn::IsFinite(value)), all(1));
  });
  return total(strays) == 0;
}

ExactSums exact_dot(std::size_t count, View a, const double* x) {
  V sum = all(0);
  V error = all(0);
  V size = all(0);
  across(count, [&](auto at) HWY_ATTR {
    const V term = at.only(at.streamed(a) * at(x));
    const V next = sum + term;
    const V taken = next - sum;
    error = error + ((sum - (next - taken)) + (term - taken));
    sum = next;
    size = size + hn::Abs(term);
  });
  Spill lanes{};
  hn::StoreU(sum, tag, lanes.data());
  Sum joined;
  for (const double lane : lanes) joined += lane;
  joined += finite_or(total(error), 0);
  return {joined.value(), total(size)};
}

void pull_of_rows(std::size_t count, std::span<const double> prices, const View* rows, double* value, double* size) {
  across(count, [=](auto at) HWY_ATTR {
    V sum = all(0);
    V sum_of_sizes = all(0);
    for (std::size_t i = 0; i < prices.size(); ++i) {
      const V term = all(prices[i]) * at(rows[i]);
      sum = sum + term;
      sum_of_sizes = sum_of_sizes + hn::Abs(term);
    }
    at.put(value, sum);
    at.put(size, sum_of_sizes);
  });
}

bool all_stationary(const Screened& members, double tolerance) {
  V doubts = all(0);
  across(members.count, [&](auto at) HWY_ATTR {
    const V x = at(members.x);
    const V slope = at(members.slope);
    const V linear = at(members.linear);
    const V gain = at(members.pull) - slope;
    const V size = hn::Abs(slope - linear) + hn::Abs(linear) + at(members.pull_size);
    const auto no_rise = hn::Or(hn::Ge(x, at.streamed(members.upper)), hn::Le(gain, all(tolerance) * size));
    const auto no_fall = hn::Or(hn::Le(x, at.streamed(members.lower)), hn::Ge(gain, all(-tolerance) * size));
    doubts = doubts + hn::IfThenZeroElse(hn::And(hn::And(no_rise, no_fall), hn::IsFinite(size)), all(1));
  });
  return total(doubts) == 0;
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

bool all_within(std::size_t count, const double* x, View lower, View upper) {
  return SEP_DISPATCH(all_within)(count, x, lower, upper);
}

ExactSums exact_dot(std::size_t count, View a, const double* x) { return SEP_DISPATCH(exact_dot)(count, a, x); }

void pull_of_rows(std::size_t count, std::span<const double> prices, const View* rows, double* value, double* size) {
  SEP_DISPATCH(pull_of_rows)(count, prices, rows, value, size);
}

bool all_stationary(const Screened& members, double tolerance) {
  return SEP_DISPATCH(all_stationary)(members, tolerance);
}

}  // namespace sep::solvers
#endif
