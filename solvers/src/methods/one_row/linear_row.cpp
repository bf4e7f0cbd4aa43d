#include "methods/one_row/linear_row.hpp"

#include "methods/one_row/quadratic_passes.hpp"

namespace sep::solvers {
namespace {

RowTally probe_curves(const TermBlock& block, std::size_t begin, std::size_t end, double price, double* x) {
  RowTally tally;
  Batch inverse_hessian;
  for_batches(begin, end, [&](std::size_t first, std::size_t count) {
    const View a = block.coefficient.from(first);
    block.term.minimise(
        first, price, {count, a, block.lower.from(first), block.upper.from(first), x + first, inverse_hessian.data()});
    tally += row_sums(count, a, x + first, {inverse_hessian.data()});
  });
  return tally;
}

}  // namespace

LinearRowDual::LinearRowDual(std::vector<TermBlock> blocks, unsigned threads, Ranks& among)
    : DualFunction(among), blocks_(std::move(blocks)), threads_(threads) {
  for (const TermBlock& block : blocks_) size_ += block.term.size();
}

RowSums LinearRowDual::probe(double price) {
  // Waiting until now lets x take over the memory that estimating the price has used.
  if (x.empty()) {
    const bool needs_guess =
        std::ranges::any_of(blocks_, [](const TermBlock& block) { return block.term.curves->searches(); });
    x = needs_guess ? Doubles(size_, not_a_number) : Doubles(size_);
  }
  RowTally tally;
  double* out = x.data();
  for (const TermBlock& block : blocks_) {
    const unsigned threads = block.term.curves->thread_safe() ? threads_ : 1;
    const std::optional<QuadraticViews> quadratic = quadratic_views(block);
    tally += sum_chunks<RowTally>(block.term.size(), threads, [&](std::size_t begin, std::size_t end) {
      return quadratic ? probe_quadratic(*quadratic, begin, end, price, out)
                       : probe_curves(block, begin, end, price, out);
    });
    out += block.term.size();
  }
  return over_ranks(tally.sums());
}

double LinearRowDual::linearise(Doubles& slopes) const {
  slopes.resize(size_);
  Sum total;
  std::size_t next = 0;
  for (const TermBlock& block : blocks_) {
    const View coefficients = block.coefficient.from(0);
    for (std::size_t k = 0; k < block.term.size(); ++k, ++next) {
      slopes[next] = coefficients[k];
      total += coefficients[k] * x[next];
    }
  }
  return ranks.total(total.value());
}

double LinearRowDual::tie_price(std::size_t k) const {
  for (const TermBlock& block : blocks_) {
    if (k < block.term.size())
      return block.term.curves->straight(k) ? block.term.slope[k] / block.coefficient[k] : not_a_number;
    k -= block.term.size();
  }
  return not_a_number;
}

double LinearRowDual::rough_price() const {
  constexpr std::size_t members_asked = 15;
  const std::size_t stride = size_ / members_asked + 1;
  Doubles prices;
  for (const TermBlock& block : blocks_) {
    for (std::size_t k = 0; k < block.term.size(); k += stride) {
      const double price =
          block.term.at(k, somewhere_inside(block.lower[k], block.upper[k])).slope / block.coefficient[k];
      if (std::isfinite(price)) prices.push_back(price);
    }
  }
  if (prices.empty()) prices.push_back(0);
  const auto middle = prices.begin() + static_cast<std::ptrdiff_t>(prices.size() / 2);
  std::ranges::nth_element(prices, middle);
  return ranks.median(*middle);
}

}  // namespace sep::solvers
