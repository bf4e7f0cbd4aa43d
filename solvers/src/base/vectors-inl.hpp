#include "base/vectors.hpp"

#include "base/lanes-inl.hpp"
#include "solvers/threads.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

RowSums row_sums(std::size_t count, View a, const double* x, View inverse_hessian) {
  LaneSums sums;
  if (a.data != nullptr && inverse_hessian.data == nullptr && inverse_hessian.value == 0) {
    across(count, [&](auto at) HWY_ATTR { sums.add(at.only(at.streamed(a) * at(x))); });
    return sums.totals();
  }
  across(count, [&](auto at) HWY_ATTR {
    const V coefficient = at(a);
    sums.add(at.only(coefficient * at(x)), at.only(coefficient * coefficient * at(inverse_hessian)));
  });
  return sums.totals();
}

void scale_less(std::size_t count, double scale, View a, View b, double* out) {
  across(count, [&](auto at) HWY_ATTR { at.put(out, hn::MulSub(all(scale), at(a), at.streamed(b))); });
}

void combine_rows(std::size_t count, const double* scales, std::span<const View> rows, double* out) {
  across(count, [=](auto at) HWY_ATTR {
    V sum = all(0);
    for (std::size_t i = 0; i < rows.size(); ++i) sum = hn::MulAdd(all(scales[i]), at(rows[i]), sum);
    at.put(out, sum);
  });
}

void move_within(std::size_t count, const double* inverse_hessian, const double* aty, View lower, View upper,
                 double* x) {
  across(count, [=](auto at) HWY_ATTR {
    const auto stays = hn::Or(hn::Eq(at(inverse_hessian), all(0)), hn::Eq(at(aty), all(0)));
    at.put(x, clamp(at(x) + hn::IfThenZeroElse(stays, at(inverse_hessian) * at(aty)), at(lower), at(upper)));
  });
}

bool all_ordered(std::size_t count, View lower, View upper) {
  V faults = all(0);
  across(count, [&](auto at) HWY_ATTR {
    const V low = at(lower);
    const V high = at(upper);
    const auto reachable = hn::And(hn::Lt(low, all(infinity)), hn::Gt(high, all(-infinity)));
    faults = faults + hn::IfThenZeroElse(hn::And(hn::Le(low, high), reachable), all(1));
  });
  return total(faults) == 0;
}

Nearness nearness(std::size_t count, const double* x, View lower, View upper) {
  V largest = all(0);
  V least_gap = all(infinity);
  across(count, [&](auto at) HWY_ATTR {
    const V value = at(x);
    const V gap = hn::Abs(hn::Min(value - at(lower), at(upper) - value));
    largest = hn::IfThenElse(hn::Gt(hn::Abs(value), largest), hn::Abs(value), largest);
    least_gap = hn::IfThenElse(between(gap, all(0), least_gap), gap, least_gap);
  });
  return {hn::GetLane(hn::MaxOfLanes(tag, largest)), hn::GetLane(hn::MinOfLanes(tag, least_gap))};
}

void add_line(std::size_t count, View slopes, View offsets, const double* x, double* value, double* slope) {
  across(count, [&](auto at) HWY_ATTR {
    at.put(value, at(value) + (at.streamed(slopes) * at(x) + at(offsets)));
    at.put(slope, at(slope) + at(slopes));
  });
}

void add_gram(std::size_t count, std::span<const View> rows, const double* inverse_hessian,
              std::span<AlignedBatch> scaled, double* gram) {
  // Every row is read many times, so it is worth a copy that is aligned and has no ragged end.
  across(count, [=](auto at) HWY_ATTR {
    const V root = hn::Sqrt(at(inverse_hessian));
    for (std::size_t i = 0; i < rows.size(); ++i)
      hn::Store(at.only(root * at(rows[i])), tag, &scaled[i].values[at.first]);
  });
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // Four products at a time share one load, and hide each other's latency.
    for (std::size_t k = 0; k <= i; k += 4) {
      const auto other = [&](std::size_t s) { return scaled[std::min(k + s, i)].values.data(); };
      const std::array others{other(0), other(1), other(2), other(3)};
      V first = all(0);
      V second = first;
      V third = first;
      V fourth = first;
      for (Whole at{0}; at.first < count; at.first += hn::Lanes(tag)) {
        const V left = at(scaled[i].values.data());
        first = hn::MulAdd(left, at(others[0]), first);
        second = hn::MulAdd(left, at(others[1]), second);
        third = hn::MulAdd(left, at(others[2]), third);
        fourth = hn::MulAdd(left, at(others[3]), fourth);
      }
      const std::array sums{total(first), total(second), total(third), total(fourth)};
      for (std::size_t s = 0; s < 4 && k + s <= i; ++s) gram[i * rows.size() + k + s] += sums[s];
    }
  }
}

std::size_t newton_step(std::size_t count, const double* slope, const double* curvature, View price, View lower,
                        View upper, double* x, double* inverse_hessian) {
  // Newton's method squares the error, so a step this small lands at rounding level.
  constexpr double last_step = 1e-8;
  const V close = all(last_step);
  V unsettled = all(0);
  across(count, [&](auto at) HWY_ATTR {
    const V here = at(x);
    const V low = at(lower);
    const V high = at(upper);
    const V excess = at(slope) - at(price);
    const V inverse = all(1) / at(curvature);
    const V step = excess * inverse;
    const auto usable = hn::And(hn::IsFinite(step), hn::Gt(inverse, all(0)));
    const auto held = hn::Or(hn::And(hn::Le(here, low), hn::Or(hn::Ge(excess, all(0)), hn::Ge(low, high))),
                             hn::And(hn::Ge(here, high), hn::Le(excess, all(0))));
    const auto small =
        hn::And(hn::Le(hn::Abs(step), close * hn::Abs(here)), hn::Le(hn::Abs(excess), close * hn::Abs(at(price))));
    const V next = hn::IfThenElse(hn::AndNot(held, usable), clamp(here - step, low, high), here);
    at.put(x, next);
    at.put(inverse_hessian, hn::IfThenElseZero(between(next, low, high), inverse));
    unsettled = unsettled + at.only(hn::IfThenZeroElse(hn::Or(held, hn::And(usable, small)), all(1)));
  });
  return static_cast<std::size_t>(total(unsettled));
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

void add_line(std::size_t count, View slopes, View offsets, const double* x, double* value, double* slope) {
  SEP_DISPATCH(add_line)(count, slopes, offsets, x, value, slope);
}

RowSums row_sums(std::size_t count, View a, const double* x, View inverse_hessian) {
  return SEP_DISPATCH(row_sums)(count, a, x, inverse_hessian);
}

void scale_less(std::size_t count, double scale, View a, View b, double* out) {
  SEP_DISPATCH(scale_less)(count, scale, a, b, out);
}

void combine_rows(std::size_t count, const double* scales, std::span<const View> rows, double* out) {
  SEP_DISPATCH(combine_rows)(count, scales, rows, out);
}

void move_within(std::size_t count, const double* inverse_hessian, const double* aty, View lower, View upper,
                 double* x) {
  SEP_DISPATCH(move_within)(count, inverse_hessian, aty, lower, upper, x);
}

bool all_ordered(std::size_t count, View lower, View upper) { return SEP_DISPATCH(all_ordered)(count, lower, upper); }

Index first_not_finite(const Column& column) {
  if (!column.uniform() && std::isfinite(row_sums(column.stored(), {nullptr, 1}, column.from(0).data, {}).size))
    return no_index;
  return column.find([](double value) { return !std::isfinite(value); });
}

Nearness nearness(std::size_t count, const double* x, View lower, View upper) {
  return SEP_DISPATCH(nearness)(count, x, lower, upper);
}

void add_gram(std::size_t count, std::span<const View> rows, const double* inverse_hessian,
              std::span<AlignedBatch> scaled, double* gram) {
  SEP_DISPATCH(add_gram)(count, rows, inverse_hessian, scaled, gram);
}

std::size_t newton_step(std::size_t count, const double* slope, const double* curvature, View price, View lower,
                        View upper, double* x, double* inverse_hessian) {
  return SEP_DISPATCH(newton_step)(count, slope, curvature, price, lower, upper, x, inverse_hessian);
}

}  // namespace sep::solvers
#endif
