#include "base/lanes-inl.hpp"
#include "methods/blocks/steps.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// A number of each block in each lane. Spare lanes repeat the last.
template <class Get>
HWY_INLINE V of_each(std::span<const OpenBlock> blocks, Get get) {
  Spill spill;
  for (std::size_t i = 0; i < spill.size(); ++i) spill[i] = get(blocks[std::min(i, blocks.size() - 1)]);
  return hn::LoadU(tag, spill.data());
}

template <class Get>
HWY_INLINE void put_each(std::span<OpenBlock> blocks, V lanes, Get get) {
  Spill spill;
  hn::StoreU(lanes, tag, spill.data());
  for (std::size_t i = 0; i < blocks.size(); ++i) get(blocks[i]) = spill[i];
}

/// An OwnRow and its part of the sums, lane by lane.
struct RowLanes {
  HWY_INLINE RowLanes(std::span<const OpenBlock> blocks, std::size_t r)
      : lower(of_each(blocks, [r](const OpenBlock& open) { return open.rows[r].lower; })),
        upper(of_each(blocks, [r](const OpenBlock& open) { return open.rows[r].upper; })),
        price(of_each(blocks, [r](const OpenBlock& open) { return open.rows[r].price; })),
        reach(of_each(blocks, [r](const OpenBlock& open) { return open.rows[r].price_scale; }) + hn::Abs(price)),
        value(of_each(blocks, [r](const OpenBlock& open) { return open.sums.value[r]; })) {}

  [[nodiscard]] HWY_INLINE Mask is_priced() const {
    return hn::Or(hn::Not(hn::Eq(price, all(0))), hn::Eq(lower, upper));
  }
  [[nodiscard]] HWY_INLINE V excess(V at) const {
    return at - clamp(at, hn::IfThenElse(hn::Lt(price, all(0)), upper, lower),
                      hn::IfThenElse(hn::Gt(price, all(0)), lower, upper));
  }
  [[nodiscard]] HWY_INLINE V moved_by(V step) const {
    const V next = price + step;
    const Mask has_side = hn::IsFinite(hn::IfThenElse(hn::Gt(next, all(0)), lower, upper));
    const Mask keeps_sign = hn::AndNot(hn::Lt(next * price, all(0)), has_side);
    return hn::IfThenElseZero(hn::Or(hn::Eq(lower, upper), keeps_sign), next);
  }

  V lower, upper, price, reach, value;
};

/// What a step is to do for one row.
struct RowAim {
  Mask holds;
  V excess, longest;

  [[nodiscard]] HWY_INLINE V shortened(V step) const {
    return hn::IfThenElse(hn::Gt(hn::Abs(step), longest), hn::CopySign(longest, step), step);
  }
  /// Takes in a row without a price that would be broken after this change.
  HWY_INLINE void hold_if_broken(const RowLanes& row, V change) {
    const V left = hn::IfThenZeroElse(holds, row.excess(row.value + change));
    const Mask is_broken = hn::Not(hn::Eq(left, all(0)));
    holds = hn::Or(holds, is_broken);
    excess = hn::IfThenElse(is_broken, left - change, excess);
  }
};

struct StepLanes {
  V first, second;
};

/// The Hessian of BlockSums, lane by lane.
struct HessianLanes {
  HWY_INLINE explicit HessianLanes(std::span<const OpenBlock> blocks)
      : haa(of_each(blocks, [](const OpenBlock& open) { return open.sums.haa; })),
        haw(of_each(blocks, [](const OpenBlock& open) { return open.sums.haw; })),
        hww(of_each(blocks, [](const OpenBlock& open) { return open.sums.hww; })) {}

  [[nodiscard]] HWY_INLINE StepLanes solve(const RowAim& first, const RowAim& second) const {
    const Mask first_is_held = hn::And(first.holds, hn::Gt(haa, all(0)));
    const V pull = hn::IfThenElseZero(first_is_held, haw / haa);
    const V slope = hww - pull * haw;
    const Mask second_is_held = hn::And(second.holds, hn::Gt(slope, all(BlockSums::cancelled) * hww));
    const V change =
        hn::IfThenElseZero(second_is_held, second.shortened((pull * first.excess - second.excess) / slope));
    return {hn::IfThenElseZero(first_is_held, first.shortened(hn::Neg(first.excess + haw * change) / haa)), change};
  }

  V haa, haw, hww;
};

HWY_INLINE StepLanes step_of(const RowLanes& one, const RowLanes& other, const HessianLanes& hessian, StepKind kind) {
  const auto aim_of = [kind](const RowLanes& row) HWY_ATTR {
    return RowAim{row.is_priced(), kind == StepKind::holding ? row.value : row.excess(row.value),
                  kind == StepKind::first ? row.reach : all(infinity)};
  };
  RowAim first = aim_of(one);
  RowAim second = aim_of(other);
  StepLanes step = hessian.solve(first, second);
  if (kind == StepKind::holding) return step;
  first.hold_if_broken(one, hessian.haa * step.first + hessian.haw * step.second);
  second.hold_if_broken(other, hessian.haw * step.first + hessian.hww * step.second);
  step = hessian.solve(first, second);
  if (kind == StepKind::first) return step;
  constexpr double longest_share = 1e-5;
  const Mask is_short = hn::And(hn::Le(hn::Abs(step.first), all(longest_share) * one.reach),
                                hn::Le(hn::Abs(step.second), all(longest_share) * other.reach));
  return {hn::IfThenElseZero(is_short, step.first), hn::IfThenElseZero(is_short, step.second)};
}

HWY_INLINE void put_step(std::span<OpenBlock> blocks, std::size_t r, const RowLanes& row, V step) {
  step = hn::IfThenElseZero(hn::IsFinite(step), step);
  put_each(blocks, step, [r](OpenBlock& open) -> double& { return open.step[r]; });
  put_each(blocks, row.moved_by(step), [r](OpenBlock& open) -> double& { return open.stepped[r]; });
}

void find_steps(std::span<OpenBlock> blocks, StepKind kind) {
  for (std::size_t k = 0; k < blocks.size(); k += hn::Lanes(tag)) {
    const std::span<OpenBlock> some = blocks.subspan(k, std::min(hn::Lanes(tag), blocks.size() - k));
    const RowLanes first(some, 0);
    const RowLanes second(some, 1);
    const StepLanes step = step_of(first, second, HessianLanes(some), kind);
    put_step(some, 0, first, step.first);
    put_step(some, 1, second, step.second);
  }
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

void find_steps(std::span<OpenBlock> blocks, StepKind kind) { SEP_DISPATCH(find_steps)(blocks, kind); }

}  // namespace sep::solvers
#endif
