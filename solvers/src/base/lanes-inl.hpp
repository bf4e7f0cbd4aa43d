// Helpers for Highway kernels. This header is compiled once for each vector target, hence its toggled guard.

#if defined(SEP_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SEP_LANES_INL
#undef SEP_LANES_INL
#else
#define SEP_LANES_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <array>
#include <cmath>

#include "base/target.hpp"
#include "base/vectors.hpp"
#include "solvers/columns.hpp"
#include "solvers/numbers.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using V = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
inline constexpr Tag tag;
using Spill = std::array<double, hn::MaxLanes(Tag())>;

HWY_INLINE V all(double value) { return hn::Set(tag, value); }
HWY_INLINE double total(V lanes) { return hn::GetLane(hn::SumOfLanes(tag, lanes)); }
HWY_INLINE V clamp(V x, V lower, V upper) { return hn::Min(hn::Max(x, lower), upper); }
HWY_INLINE auto between(V x, V lower, V upper) { return hn::And(hn::Gt(x, lower), hn::Lt(x, upper)); }

/// RowSums, lane by lane.
class LaneSums {
 public:
  HWY_INLINE LaneSums() : sum_(all(0)), size_(sum_), rate_(sum_) {}

  HWY_INLINE void add(V term) {
    sum_ = sum_ + term;
    size_ = size_ + hn::Abs(term);
  }
  HWY_INLINE void add(V term, V rate) {
    add(term);

    rate_ = rate_ + rate;
  }
  [[nodiscard]] HWY_INLINE RowSums totals() const { return {total(sum_), total(size_), total(rate_)}; }

 private:
  V sum_, size_, rate_;
};

/// A whole vector of elements, from `first` on.
struct Whole {
  std::size_t first;

  [[nodiscard]] HWY_INLINE V operator()(const double* data) const { return hn::LoadU(tag, data + first); }
  [[nodiscard]] HWY_INLINE V operator()(View view) const {
    return view.data != nullptr ? (*this)(view.data) : all(view.value);
  }
  /// The same for a long array that is read once. Asking for the next batch keeps memory busy meanwhile.
  [[nodiscard]] HWY_INLINE V streamed(View view) const {
    if (view.data == nullptr) return all(view.value);
    __builtin_prefetch(view.data + first + batch_size);
    return (*this)(view.data);
  }
  HWY_INLINE void put(double* data, V lanes) const { hn::StoreU(lanes, tag, data + first); }
  /// `lanes`, with zeros past the end of the array.
  [[nodiscard]] static HWY_INLINE V only(V lanes) { return lanes; }
  [[nodiscard]] static HWY_INLINE Mask only(Mask lanes) { return lanes; }
};

/// The last few elements. Spare lanes repeat the final one, so that they hold nothing the others do not.
struct Rest {
  std::size_t first;
  std::size_t count;

  [[nodiscard]] HWY_NOINLINE V operator()(View view) const {
    Spill spill;
    for (std::size_t i = 0; i < spill.size(); ++i) spill[i] = view[first + std::min(i, count - 1)];
    return hn::LoadU(tag, spill.data());
  }
  [[nodiscard]] HWY_INLINE V operator()(const double* data) const { return (*this)(View{data, 0}); }
  [[nodiscard]] HWY_INLINE V streamed(View view) const { return (*this)(view); }
  HWY_NOINLINE void put(double* data, V lanes) const {
    Spill spill;
    hn::StoreU(lanes, tag, spill.data());
    for (std::size_t i = 0; i < count; ++i) data[first + i] = spill[i];
  }
  [[nodiscard]] HWY_INLINE V only(V lanes) const { return hn::IfThenElseZero(hn::FirstN(tag, count), lanes); }
  [[nodiscard]] HWY_INLINE Mask only(Mask lanes) const { return hn::And(hn::FirstN(tag, count), lanes); }
};

/// Calls `step(at)` across elements [first, end). `at(array)` loads and `at.put(array, lanes)` stores.
template <class Step>
HWY_INLINE void across(std::size_t first, std::size_t end, Step step) {
  const std::size_t lanes = hn::Lanes(tag);
  for (; first + lanes <= end; first += lanes) step(Whole{first});
  if (first < end) step(Rest{first, end - first});
}

template <class Step>
HWY_INLINE void across(std::size_t count, Step step) {
  across(0, count, step);
}

/// Calls `step(at, sums)` across a long range. The sums start afresh with each batch, so their error stays small.
template <class Step>
HWY_INLINE RowTally tally_across(std::size_t begin, std::size_t end, Step step) {
  RowTally tally;
  for (std::size_t first = begin; first < end; first += batch_size) {
    LaneSums sums;
    across(first, std::min(end, first + batch_size), [&](auto at) HWY_ATTR { step(at, sums); });
    tally += sums.totals();
  }
  return tally;
}

/// For each mask, the lanes that it has.
inline constexpr auto lanes_of_masks = [] {
  constexpr std::size_t lanes = hn::MaxLanes(Tag());
  std::array<std::array<std::int64_t, lanes>, std::size_t{1} << lanes> table{};
  for (std::size_t mask = 0; mask < table.size(); ++mask) {
    for (std::size_t lane = 0, count = 0; lane < lanes; ++lane) {
      if ((mask >> lane) % 2 == 1) table[mask][count++] = static_cast<std::int64_t>(lane);
    }
  }
  return table;
}();

/// The order for TableLookupLanes that brings the chosen lanes to the front. Highway's own Compress copies its table
/// to the stack on every call when GCC compiles it, which makes a pass three times as long.
HWY_INLINE auto to_front(Mask chosen) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(tag, chosen, bits.data());
  return hn::SetTableIndices(tag, lanes_of_masks[bits[0]].data());
}

template <class Function>
HWY_NOINLINE V lane_by_lane(V x, Function function) {
  Spill spill{};
  hn::StoreU(x, tag, spill.data());
  for (double& value : spill) value = function(value);
  return hn::LoadU(tag, spill.data());
}

// Highway's Exp and Log return plausible nonsense outside these ranges, so the C library takes over there.

HWY_INLINE V exp(V x) {
  const auto ordinary = between(x, all(-706), all(706));
  const V fast = hn::IfThenElseZero(ordinary, hn::Exp(tag, hn::IfThenElseZero(ordinary, x)));
  if (HWY_LIKELY(hn::AllTrue(tag, hn::Or(ordinary, hn::Lt(x, all(-746)))))) return fast;
  return lane_by_lane(x, [](double value) { return std::exp(value); });
}

/// Reads a negative argument as 0: the bounds keep x in the domain, but rounding can step just outside it.
HWY_INLINE V log(V x) {
  const auto ordinary = between(x, all(nearly_zero), all(far_away));
  const V fast = hn::IfThenElse(ordinary, hn::Log(tag, hn::IfThenElse(ordinary, x, all(1))), all(-infinity));
  if (HWY_LIKELY(hn::AllTrue(tag, hn::Or(ordinary, hn::Le(x, all(0)))))) return fast;
  return lane_by_lane(x, [](double value) { return std::log(std::max(value, 0.0)); });
}

/// Whether `raise` can reach this power by multiplying and at most one square root.
inline bool is_simple_exponent(double exponent) {
  return std::abs(exponent) <= 16 && 2 * exponent == std::floor(2 * exponent);
}

HWY_INLINE V raise(V base, double simple_exponent) {
  const auto halves = static_cast<unsigned>(2 * std::abs(simple_exponent));
  V result = halves % 2 == 1 ? hn::Sqrt(hn::Max(base, all(0))) : all(1);
  for (unsigned bits = halves / 2; bits != 0; bits /= 2) {
    if (bits % 2 == 1) result = result * base;
    base = base * base;
  }
  return simple_exponent < 0 ? all(1) / result : result;
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
