#include "base/lanes-inl.hpp"
#include "methods/blocks/lines.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

static_assert(LineGroup::size % hn::MaxLanes(Tag()) == 0);

/// One vector of a block's entries. A whole one is moved wherever the neighbours are this thread's too.
class SomeEntries {
 public:
  HWY_INLINE SomeEntries(const EntryColumns& columns, const BlockLines& lines, std::size_t k)
      : rest_{lines.first + k, std::min(lines.count - k, hn::Lanes(tag))},
        is_whole_(lines.first + k + hn::Lanes(tag) <= columns.end),
        mask_(hn::FirstN(tag, rest_.count)) {}

  [[nodiscard]] HWY_INLINE V operator()(const double* data) const {
    return only(HWY_LIKELY(is_whole_) ? hn::LoadU(tag, data + rest_.first) : rest_(data));
  }
  [[nodiscard]] HWY_INLINE V operator()(View view) const {
    return view.data != nullptr ? (*this)(view.data) : only(all(view.value));
  }
  [[nodiscard]] HWY_INLINE V only(V lanes) const { return hn::IfThenElseZero(mask_, lanes); }
  HWY_INLINE void put(double* data, V lanes) const {
    if (HWY_UNLIKELY(!is_whole_)) return rest_.put(data, lanes);
    if constexpr (HWY_TARGET == HWY_AVX3) return hn::BlendedStore(lanes, mask_, tag, data + rest_.first);
    hn::StoreU(hn::IfThenElse(mask_, lanes, hn::LoadU(tag, data + rest_.first)), tag, data + rest_.first);
  }

 private:
  Rest rest_;
  bool is_whole_;
  Mask mask_;
};

/// One vector of a block's lines.
template <std::size_t kRows>
class SomeLines {
 public:
  using Field = LineGroup::Numbers LineGroup::*;

  HWY_INLINE SomeLines(const BlockLines& lines, std::size_t k)
      : group_(lines.groups[k / LineGroup::size]), lane_(k % LineGroup::size) {}

  [[nodiscard]] HWY_INLINE V operator()(Field field) const { return hn::Load(tag, (group_.*field).data() + lane_); }
  HWY_INLINE void put(Field field, V lanes) const { hn::Store(lanes, tag, (group_.*field).data() + lane_); }

  [[nodiscard]] HWY_INLINE V own_pay(OwnPrices prices) const {
    const V first = (*this)(&LineGroup::a) * all(prices[0]);
    return kRows == 1 ? first : first + (*this)(&LineGroup::w) * all(prices[1]);
  }
  [[nodiscard]] HWY_INLINE V wanted(OwnPrices prices) const {
    return (*this)(&LineGroup::anchor) + (*this)(&LineGroup::gain) * ((*this)(&LineGroup::net) + own_pay(prices));
  }
  [[nodiscard]] HWY_INLINE V within(V x) const {
    return clamp(x, (*this)(&LineGroup::lower), (*this)(&LineGroup::upper));
  }
  [[nodiscard]] HWY_INLINE V h_at(V x, V wanted) const {
    return hn::IfThenElseZero(hn::Eq(x, wanted), (*this)(&LineGroup::h));
  }

 private:
  LineGroup& group_;
  std::size_t lane_;
};

/// BlockSums, lane by lane.
template <std::size_t kRows>
class BlockLaneSums {
 public:
  HWY_INLINE BlockLaneSums() : ax_(all(0)), ax_size_(ax_), haa_(ax_), wx_(ax_), wx_size_(ax_), haw_(ax_), hww_(ax_) {}

  HWY_INLINE void add(const SomeLines<kRows>& line, V x, V h) {
    const V a = line(&LineGroup::a);
    ax_ = ax_ + a * x;
    ax_size_ = ax_size_ + hn::Abs(a * x);
    haa_ = haa_ + h * a * a;
    if constexpr (kRows == 2) {
      const V w = line(&LineGroup::w);
      wx_ = wx_ + w * x;
      wx_size_ = wx_size_ + hn::Abs(w * x);
      haw_ = haw_ + h * a * w;
      hww_ = hww_ + h * w * w;
    }
  }
  [[nodiscard]] HWY_INLINE BlockSums totals() const {
    if constexpr (kRows == 1) return {{total(ax_), 0}, {total(ax_size_), 0}, total(haa_)};
    return {{total(ax_), total(wx_)}, {total(ax_size_), total(wx_size_)}, total(haa_), total(haw_), total(hww_)};
  }

 private:
  V ax_, ax_size_, haa_, wx_, wx_size_, haw_, hww_;
};

template <std::size_t kRows>
void prepare_lines(const EntryColumns& columns, const BlockLines& lines, OwnPrices prices, BlockSums& totals) {
  BlockLaneSums<kRows> sums;
  for (std::size_t k = 0; k < lines.count; k += hn::Lanes(tag)) {
    const SomeEntries at(columns, lines, k);
    const SomeLines<kRows> line(lines, k);
    const V x = at(columns.x);
    const V h = at(columns.h);
    const V curvature = at(columns.curvature);
    const V anchor = at(columns.anchor);
    const V square = at(columns.range) * at(columns.range);
    const V gain = at.only(square / hn::Max(curvature * square, all(columns.ridge)));
    const Mask is_curved = hn::Lt(curvature, all(0));
    const V slope = at(columns.slope) + curvature * anchor;
    const V owed = columns.paid != nullptr ? hn::IfThenElse(is_curved, at(columns.paid), slope) : slope;
    line.put(&LineGroup::anchor, hn::IfThenElse(is_curved, x, anchor));
    line.put(&LineGroup::gain, hn::IfThenElse(is_curved, h, gain));
    line.put(&LineGroup::net, at.only(line(&LineGroup::net) - owed));
    line.put(&LineGroup::a, at(columns.a));
    line.put(&LineGroup::w, kRows == 2 ? at(columns.w) : all(0));
    line.put(&LineGroup::lower, at(columns.lower));
    line.put(&LineGroup::upper, at(columns.upper));
    line.put(&LineGroup::h, hn::IfThenZeroElse(hn::Eq(line(&LineGroup::lower), line(&LineGroup::upper)), gain));
    const Mask is_free = hn::Gt(h, all(0));
    sums.add(line, hn::IfThenElse(is_free, line.wanted(prices), x),
             hn::IfThenElseZero(is_free, line(&LineGroup::gain)));
  }
  totals = sums.totals();
}

template <std::size_t kRows>
void sum_lines(const BlockLines& lines, OwnPrices prices, BlockSums& totals) {
  BlockLaneSums<kRows> sums;
  for (std::size_t k = 0; k < lines.count; k += hn::Lanes(tag)) {
    const SomeLines<kRows> line(lines, k);
    const V wanted = line.wanted(prices);
    const V x = line.within(wanted);
    sums.add(line, x, line.h_at(x, wanted));
  }
  totals = sums.totals();
}

template <std::size_t kRows>
double room_of_lines(const BlockLines& lines, OwnPrices prices, PriceChanges rates) {
  V nearness = all(0);
  for (std::size_t k = 0; k < lines.count; k += hn::Lanes(tag)) {
    const SomeLines<kRows> line(lines, k);
    const V wanted = line.wanted(prices);
    const V x = line.within(wanted);
    // This is 0 for an entry that is fixed or curved.
    const V speed = hn::Min(line(&LineGroup::gain), line(&LineGroup::h)) * line.own_pay(rates) / (x - wanted);
    nearness = hn::IfThenElse(hn::AndNot(hn::Eq(x, wanted), hn::Gt(speed, nearness)), speed, nearness);
  }
  return 1 / hn::GetLane(hn::MaxOfLanes(tag, nearness));
}

template <std::size_t kRows>
void finish_lines(const EntryColumns& columns, const BlockLines& lines, OwnPrices prices, PriceChanges step,
                  FreeEntries& free) {
  free = {};
  for (std::size_t k = 0; k < lines.count; k += hn::Lanes(tag)) {
    const SomeEntries at(columns, lines, k);
    const SomeLines<kRows> line(lines, k);
    const V wanted = line.wanted(prices);
    const V x = line.within(wanted);
    const V h = line.h_at(x, wanted);
    at.put(columns.x, line.within(x + h * line.own_pay(step)));
    at.put(columns.h, h);
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(tag, hn::Not(hn::Eq(h, all(0))), bits.data());
    for (unsigned left = bits[0]; left != 0 && free.count < 3; left &= left - 1)
      free.place[std::min<std::size_t>(free.count++, 1)] = k + static_cast<std::size_t>(std::countr_zero(left));
  }
}

template <std::size_t kRows>
BlockStrain find_line_rooms(const EntryColumns& columns, const BlockLines& lines, OwnPrices prices,
                            const BlockBasis& basis, BlockStrain so_far) {
  // How much of a change in the pay of the free entries reaches the others through the own prices.
  const auto reach = [&](const SomeLines<kRows>& line, std::array<double, 2> change) HWY_ATTR {
    const V first = hn::Abs(line.own_pay(basis.follows[0])) * all(change[0]);
    return kRows == 1 ? first : first + hn::Abs(line.own_pay(basis.follows[1])) * all(change[1]);
  };
  V strain = all(so_far.strain);
  V least_room = all(so_far.least_room);
  for (std::size_t k = 0; k < lines.count; k += hn::Lanes(tag)) {
    const SomeEntries at(columns, lines, k);
    const SomeLines<kRows> line(lines, k);
    const V wanted = line.wanted(prices);
    const V x = line.within(wanted);
    const Mask is_bound =
        hn::AndNot(hn::Eq(line(&LineGroup::lower), line(&LineGroup::upper)), hn::Eq(at(columns.h), all(0)));
    const V stiffness = all(1) / line(&LineGroup::gain);
    const V ridge_part = (stiffness - at(columns.curvature)) * hn::Abs(x - line(&LineGroup::anchor));
    const V gap = stiffness * hn::Abs(wanted - x) - ridge_part - reach(line, basis.drift);
    const V room = hn::IfThenElse(is_bound, hn::IfThenElseZero(hn::Gt(gap, all(0)), gap), all(infinity));
    line.put(&LineGroup::room, room);
    strain = hn::Max(strain, all(2) * reach(line, basis.share) / room);
    least_room = hn::Min(least_room, room);
  }
  so_far = {hn::GetLane(hn::MaxOfLanes(tag, strain)), hn::GetLane(hn::MinOfLanes(tag, least_room))};
  for (std::size_t k = 0; k < lines.count && so_far.strain > 0; k += hn::Lanes(tag)) {
    const SomeLines<kRows> line(lines, k);
    line.put(&LineGroup::room, line(&LineGroup::room) - reach(line, basis.share) * all(1 / so_far.strain));
  }
  return so_far;
}

BlockKernels block_kernels(std::size_t own_rows) {
  return own_rows == 1
             ? BlockKernels{prepare_lines<1>, sum_lines<1>, room_of_lines<1>, finish_lines<1>, find_line_rooms<1>}
             : BlockKernels{prepare_lines<2>, sum_lines<2>, room_of_lines<2>, finish_lines<2>, find_line_rooms<2>};
}

std::size_t list_outside(std::size_t first, std::size_t end, const Index* index, const float* prices, const float* low,
                         const float* high, std::size_t* outside) {
  const hn::ScalableTag<float> floats;
  const hn::RebindToSigned<decltype(floats)> signed_indices;
  const hn::RebindToUnsigned<decltype(floats)> indices;
  std::size_t count = 0;
  for (; first + hn::Lanes(floats) <= end; first += hn::Lanes(floats)) {
    const auto price = hn::GatherIndex(floats, prices, hn::BitCast(signed_indices, hn::LoadU(indices, index + first)));
    const auto is_inside =
        hn::And(hn::Ge(price, hn::LoadU(floats, low + first)), hn::Le(price, hn::LoadU(floats, high + first)));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(floats, hn::Not(is_inside), bits.data());
    for (unsigned left = bits[0] + 256U * bits[1]; left != 0; left &= left - 1)
      outside[count++] = first + static_cast<std::size_t>(std::countr_zero(left));
  }
  for (; first < end; ++first) {
    if (!(prices[index[first]] >= low[first] && prices[index[first]] <= high[first])) outside[count++] = first;
  }
  return count;
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

BlockKernels block_kernels(std::size_t own_rows) { return SEP_DISPATCH(block_kernels)(own_rows); }

std::size_t list_outside(std::size_t first, std::size_t end, const Index* index, const float* prices, const float* low,
                         const float* high, std::size_t* outside) {
  return SEP_DISPATCH(list_outside)(first, end, index, prices, low, high, outside);
}

}  // namespace sep::solvers
#endif
