#include "one_row/linear_market.hpp"

#include "one_row/quadratic_passes.hpp"

namespace sep::solvers {
namespace {

RowTally probe_curves(const Stall& stall, std::size_t begin, std::size_t end, double price, double* x) {
  RowTally tally;
  Batch give;
  for_batches(begin, end, [&](std::size_t first, std::size_t count) {
    const View a = stall.coefficient.from(first);
    stall.term.respond(first, price,
                       {count, a, stall.lower.from(first), stall.upper.from(first), x + first, give.data()});
    tally += row_sums(count, a, x + first, {give.data()});
  });
  return tally;
}

}  // namespace

LinearMarket::LinearMarket(std::vector<Stall> stalls, unsigned threads)
    : stalls_(std::move(stalls)), threads_(threads) {
  for (const Stall& stall : stalls_) size_ += stall.term.size();
}

RowSums LinearMarket::probe(double price) {
  // Waiting until now lets x take over the memory that estimating the price has used.
  if (x.empty()) {
    const bool needs_guess =
        std::ranges::any_of(stalls_, [](const Stall& stall) { return stall.term.curves->searches(); });
    x = needs_guess ? Doubles(size_, not_a_number) : Doubles(size_);
  }
  RowTally tally;
  double* out = x.data();
  for (const Stall& stall : stalls_) {
    const unsigned threads = stall.term.curves->thread_safe() ? threads_ : 1;
    const std::optional<QuadraticViews> quadratic = quadratic_views(stall);
    tally += sum_chunks<RowTally>(stall.term.size(), threads, [&](std::size_t begin, std::size_t end) {
      return quadratic ? probe_quadratic(*quadratic, begin, end, price, out)
                       : probe_curves(stall, begin, end, price, out);
    });
    out += stall.term.size();
  }
  return tally.sums();
}

double LinearMarket::linearise(Doubles& slopes) const {
  slopes.resize(size_);
  Sum total;
  std::size_t next = 0;
  for (const Stall& stall : stalls_) {
    const View coefficients = stall.coefficient.from(0);
    for (std::size_t k = 0; k < stall.term.size(); ++k, ++next) {
      slopes[next] = coefficients[k];
      total += coefficients[k] * x[next];
    }
  }
  return total.value();
}

double LinearMarket::tie_price(std::size_t k) const {
  for (const Stall& stall : stalls_) {
    if (k < stall.term.size())
      return stall.term.curves->straight(k) ? stall.term.slope[k] / stall.coefficient[k] : not_a_number;
    k -= stall.term.size();
  }
  return not_a_number;
}

double LinearMarket::rough_price() const {
  constexpr std::size_t members_asked = 15;
  const std::size_t stride = size_ / members_asked + 1;
  Doubles prices;
  for (const Stall& stall : stalls_) {
    for (std::size_t k = 0; k < stall.term.size(); k += stride) {
      const double price =
          stall.term.at(k, somewhere_inside(stall.lower[k], stall.upper[k])).slope / stall.coefficient[k];
      if (std::isfinite(price)) prices.push_back(price);
    }
  }
  if (prices.empty()) return 0;
  const auto middle = prices.begin() + static_cast<std::ptrdiff_t>(prices.size() / 2);
  std::ranges::nth_element(prices, middle);
  return *middle;
}

}  // namespace sep::solvers
