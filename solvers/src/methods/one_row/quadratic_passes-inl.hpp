// Follows function/curves/quadratic-inl.hpp in api/kernels.cpp, for `quadratic_minimiser`.

#include "methods/one_row/quadratic_passes.hpp"

#include "base/lanes-inl.hpp"
#include "function/curves/quadratic.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

RowTally probe_chunk(QuadraticViews in, std::size_t begin, std::size_t end, double price, double* out) {
  return tally_across(begin, end, [=](auto at, LaneSums& sums) HWY_ATTR {
    const V a = at.streamed(in.coefficient);
    const V net = hn::MulSub(all(price), a, at.streamed(in.slope));
    const auto [x, inverse_hessian] = quadratic_minimiser(at.streamed(in.weight), at.streamed(in.centre), net,
                                                          at.streamed(in.lower), at.streamed(in.upper));
    at.put(out, x);
    sums.add(at.only(a * x), at.only(a * a * inverse_hessian));
  });
}

/// Adds to `open` the members that change state between the prices, and sums the others.
RowTally sift_chunk(QuadraticViews in, std::size_t begin, std::size_t end, double low_price, double high_price,
                    OpenMembers& open) {
  double* const copies = open.copies.data();
  std::size_t size = open.size;
  const RowTally tally = tally_across(begin, end, [=, &size](auto at, LaneSums& sums) HWY_ATTR {
    const V weight = at.streamed(in.weight);
    const V centre = at.streamed(in.centre);
    const V slope = at.streamed(in.slope);
    const V lower = at.streamed(in.lower);
    const V upper = at.streamed(in.upper);
    const V a = at.streamed(in.coefficient);
    const V inverse_hessian = all(0.5) / hn::Abs(weight);
    const V low = hn::MulAdd(hn::MulSub(all(low_price), a, slope), inverse_hessian, centre);
    const V high = hn::MulAdd(hn::MulSub(all(high_price), a, slope), inverse_hessian, centre);
    const auto free = hn::And(between(low, lower, upper), between(high, lower, upper));
    const auto at_lower = hn::And(hn::Le(low, lower), hn::Le(high, lower));
    const auto at_upper = hn::And(hn::Ge(low, upper), hn::Ge(high, upper));
    const auto settled = hn::Or(free, hn::Or(at_lower, at_upper));
    sums.add(at.only(hn::IfThenElseZero(settled, a * clamp(low, lower, upper))),
             at.only(hn::IfThenElseZero(free, a * a * inverse_hessian)));
    const auto unsettled = at.only(hn::Not(settled));
    const auto order = to_front(unsettled);
    double* next = copies + size;
    const auto keep = [&](View view, V values) HWY_ATTR {
      if (view.data != nullptr) hn::StoreU(hn::TableLookupLanes(values, order), tag, next);
      next += OpenMembers::stride;
    };
    keep(in.weight, weight);
    keep(in.centre, centre);
    keep(in.slope, slope);
    keep(in.lower, lower);
    keep(in.upper, upper);
    keep(in.coefficient, a);
    size += hn::CountTrue(tag, unsettled);
  });
  open.size = size;
  return tally;
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

RowTally probe_quadratic(const QuadraticViews& views, std::size_t begin, std::size_t end, double price, double* x) {
  return SEP_DISPATCH(probe_chunk)(views, begin, end, price, x);
}

TermBlock OpenMembers::block(const QuadraticViews& views) const {
  const auto column = [&](std::size_t place, View view) {
    return view.data == nullptr ? Column(view.value) : Column::copy_of({&copies[place * stride], size});
  };
  const auto curves = std::make_shared<Quadratic>(column(0, views.weight), column(1, views.centre));
  return {{Indices::run(0, size), curves, column(2, views.slope)},
          column(3, views.lower),
          column(4, views.upper),
          column(5, views.coefficient)};
}

Sifted sift(const TermBlock& block, double low_price, double high_price, unsigned threads) {
  const QuadraticViews views = *quadratic_views(block);
  std::vector<RowTally> sums(chunk_count(block.term.size()));
  std::vector<TermBlock> remainders(sums.size());
  for_chunks(block.term.size(), threads, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    OpenMembers open;
    sums[chunk] = SEP_DISPATCH(sift_chunk)(views, begin, end, low_price, high_price, open);
    remainders[chunk] = open.block(views);
  });
  RowTally settled;
  for (const RowTally& sum : sums) settled += sum;
  return {settled.sums(), std::move(remainders)};
}

}  // namespace sep::solvers
#endif
