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
    const V term = at.only(at(a) * at(x));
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

void add_pull(std::size_t count, double price, View a, double* value, double* size) {
  across(count, [&](auto at) HWY_ATTR {
    const V term = all(price) * at(a);
    at.put(value, at(value) + term);
    at.put(size, at(size) + hn::Abs(term));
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
    const auto no_rise = hn::Or(hn::Ge(x, at(members.upper)), hn::Le(gain, all(tolerance) * size));
    const auto no_fall = hn::Or(hn::Le(x, at(members.lower)), hn::Ge(gain, all(-tolerance) * size));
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

void add_pull(std::size_t count, double price, View a, double* value, double* size) {
  SEP_DISPATCH(add_pull)(count, price, a, value, size);
}

bool all_stationary(const Screened& members, double tolerance) {
  return SEP_DISPATCH(all_stationary)(members, tolerance);
}

}  // namespace sep::solvers
#endif
