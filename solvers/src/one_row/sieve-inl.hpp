#include "one_row/sieve.hpp"

#include "curves/quadratic.hpp"
#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// Appends to `open` the members of [first, first + count) that change state between the prices.
RowSums sift_batch(const std::array<View, 6>& columns, std::size_t first, std::size_t count, double low_price,
                   double high_price, Index*& open) {
  const auto from = [&](View view) { return View{view.data != nullptr ? view.data + first : nullptr, view.value}; };
  const View weights = from(columns[0]);
  const View centres = from(columns[1]);
  const View slopes = from(columns[2]);
  const View lowers = from(columns[3]);
  const View uppers = from(columns[4]);
  const View coefficients = from(columns[5]);
  const hn::Rebind<Index, Tag> index_tag;
  V sum = all(0);
  V size = all(0);
  V rate = all(0);
  Index* end = open;
  across(count, [&](auto at) HWY_ATTR {
    const V a = at(coefficients);
    const V lower = at(lowers);
    const V upper = at(uppers);
    const V give = all(0.5) / hn::Abs(at(weights));
    const V low = hn::MulAdd(hn::MulSub(all(low_price), a, at(slopes)), give, at(centres));
    const V high = hn::MulAdd(hn::MulSub(all(high_price), a, at(slopes)), give, at(centres));
    const auto free = hn::And(between(low, lower, upper), between(high, lower, upper));
    const auto at_lower = hn::And(hn::Le(low, lower), hn::Le(high, lower));
    const auto at_upper = hn::And(hn::Ge(low, upper), hn::Ge(high, upper));
    const auto settled = hn::Or(free, hn::Or(at_lower, at_upper));
    const V term = at.only(hn::IfThenElseZero(settled, a * clamp(low, lower, upper)));
    sum = sum + term;
    size = size + hn::Abs(term);
    rate = rate + at.only(hn::IfThenElseZero(free, a * a * give));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(tag, hn::Gt(at.only(hn::IfThenZeroElse(settled, all(1))), all(0)), bits.data());
    end += hn::CompressBitsStore(hn::Set(index_tag, to_index(first + at.first)) + hn::Iota(index_tag, 0), bits.data(),
                                 index_tag, end);
  });
  open = end;
  return {total(sum), total(size), total(rate)};
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

Sifted sift(const Stall& stall, double low_price, double high_price, unsigned threads) {
  const Quadratic& quadratic = *as_quadratic(stall.term.curves);
  const std::array views{quadratic.weight().from(0), quadratic.centre().from(0), stall.term.slope.from(0),
                         stall.lower.from(0),        stall.upper.from(0),        stall.coefficient.from(0)};
  std::vector<RowTally> sums(chunk_count(stall.term.size()));
  std::vector<Stall> remainders(sums.size());
  for_chunks(stall.term.size(), threads, [&](std::size_t chunk, std::size_t begin, std::size_t end) {
    Vec<Index> open(chunk_size + batch_size);
    Index* open_end = open.data();
    for_batches(begin, end, [&](std::size_t first, std::size_t count) {
      sums[chunk] += SEP_DISPATCH(sift_batch)(views, first, count, low_price, high_price, open_end);
    });
    // The open members are copied while they are still in the cache.
    const auto size = static_cast<std::size_t>(open_end - open.data());
    const auto kept = [&](View view) {
      return view.data == nullptr || size == 0 ? Column(view.value)
                                               : tabulate(size, [&](std::size_t i) { return view.data[open[i]]; });
    };
    const Term term{Indices::run(0, size), std::make_shared<Quadratic>(kept(views[0]), kept(views[1])), kept(views[2])};
    remainders[chunk] = {term, kept(views[3]), kept(views[4]), kept(views[5])};
  });
  RowTally settled;
  for (const RowTally& sum : sums) settled += sum;
  return {settled.sums(), std::move(remainders)};
}

}  // namespace sep::solvers
#endif
