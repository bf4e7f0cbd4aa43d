#include "base/lanes-inl.hpp"
#include "check/passes.hpp"
#include "solvers/tolerances.hpp"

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

void aty_of_rows(std::size_t count, std::span<const double> prices, const View* rows, double* value, double* size) {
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

/// How far a member can go in `direction` before its slope has surely turned; infinite if that is not known.
template <class At>
HWY_INLINE V distance_to_turn(const Evaluated& here, const Evaluated* there, At at, double direction, V fall, V aty,
                              V error) {
  const V endless = all(infinity);
  if (there == nullptr) return hn::IfThenElseZero(hn::Gt(fall, all(0)), fall / hn::Abs(at(here.curvature.data())));
  const V rise = all(direction) * (at(there->slope.data()) - aty);
  const V distance = hn::Abs(at(there->x.data()) - at(here.x.data()));
  return hn::IfThenElse(hn::And(hn::Gt(rise, error), hn::IsFinite(rise)), distance, endless);
}

Cleared screen_members(const Screened& members, double* doubts) {
  const Evaluated& here = *members.here;
  const bool quadratic = members.above == nullptr;
  alignas(64) Batch values;
  V gains = all(0);
  V loose = gains;
  V dual = gains;
  V doubted = gains;
  across(members.count, [&](auto at) HWY_ATTR {
    const V x = at(here.x.data());
    const V slope = at(here.slope.data());
    const V linear = at(members.linear);
    const V aty = at(members.aty);
    const V size = hn::Abs(slope - linear) + hn::Abs(linear) + hn::Abs(aty);
    const V error = all(rounding) * (size + at(members.gross));
    const auto can_rise = hn::Lt(x, at.streamed(members.upper));
    const auto can_fall = hn::Gt(x, at.streamed(members.lower));
    const V up = hn::IfThenElseZero(can_rise, hn::Max(aty - slope + error, all(0)));
    const V down = hn::IfThenElseZero(can_fall, hn::Max(slope - aty + error, all(0)));
    const V fall = hn::Max(up, down);
    const V above = distance_to_turn(here, members.above, at, 1, fall, aty, error);
    const V below = quadratic ? above : distance_to_turn(here, members.below, at, -1, fall, aty, error);
    const V turning = fall * hn::Max(hn::IfThenElseZero(can_rise, above), hn::IfThenElseZero(can_fall, below));
    const auto straight = hn::And(hn::Eq(at(here.curvature.data()), all(0)), hn::Eq(slope, linear));
    const auto tied = hn::And(hn::And(straight, hn::Gt(fall, all(0))),
                              hn::Le(fall, all(quadratic ? tied_within : 0) * hn::Abs(linear)));
    const V gain = hn::IfThenElse(tied, fall * hn::Abs(x), turning);
    const auto clear = hn::And(hn::IsFinite(gain + size), hn::Le(fall, all(10 * tied_within) * size));
    at.put(values.data(), hn::IfThenElseZero(clear, at(here.value.data())));
    at.put(doubts, hn::IfThenZeroElse(clear, all(1)));
    loose = loose + at.only(hn::IfThenElseZero(hn::And(clear, tied), hn::Abs(at(here.value.data()))));
    gains = gains + at.only(hn::IfThenElseZero(clear, gain));
    dual = hn::Max(dual, hn::IfThenElseZero(hn::And(clear, hn::Gt(fall, all(0))), fall / size));
    doubted = doubted + hn::IfThenZeroElse(clear, all(1));
  });
  return {exact_dot(members.count, {nullptr, 1}, values.data()), total(loose), total(gains),
          hn::GetLane(hn::MaxOfLanes(tag, dual)), total(doubted) > 0};
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

bool all_within(std::size_t count, const double* x, View lower, View upper) {
  return SEP_DISPATCH(all_within)(count, x, lower, upper);
}

ExactSums exact_dot(std::size_t count, View a, const double* x) { return SEP_DISPATCH(exact_dot)(count, a, x); }

void aty_of_rows(std::size_t count, std::span<const double> prices, const View* rows, double* value, double* size) {
  SEP_DISPATCH(aty_of_rows)(count, prices, rows, value, size);
}

Cleared screen_members(const Screened& members, double* doubts) {
  return SEP_DISPATCH(screen_members)(members, doubts);
}

}  // namespace sep::solvers
#endif
