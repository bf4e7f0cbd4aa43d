#include "one_row/estimate.hpp"

#include "curves/quadratic.hpp"
#include "one_row/sieve.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t fewest_to_sample = 20'000;
constexpr std::size_t cache_line = 8;
constexpr int most_sifts = 3;

/// Short runs of members, one from each `stride` of them. A varying place within the stride defeats periodic data.
Indices sample_of(std::size_t size, std::size_t stride) {
  Vec<Index> members;
  std::uint64_t state = 1;
  for (std::size_t first = 0; first < size; first += stride * cache_line) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    const std::size_t begin = first + (state >> 33U) % stride * cache_line;
    for (std::size_t k = begin; k < std::min(begin + cache_line, size); ++k) members.push_back(to_index(k));
  }
  return Indices(std::move(members));
}

/// A sample of the market, which stands for all of it.
class Poll {
 public:
  Poll(const LinearMarket& whole, const Row& row, const Control& control)
      : market_(sampled_stalls(whole), 1),
        row_(row),
        control_(control),
        share_(static_cast<double>(market_.size()) / static_cast<double>(whole.size())) {}

  /// The price if the sample's total were off by `error`.
  double price(double error, double guess) {
    const Row scaled{{}, 0, row_.lower * share_ + error, row_.upper * share_ + error, {}};
    const Clearing found = find_price(market_, scaled, {finite_or(guess, market_.rough_price())}, control_);
    return std::abs(found.price) < far_away ? found.price : not_a_number;
  }

  /// The price once the whole market's total is known at one price, which shows by how much the sample is off.
  double corrected_price(double known_price, double known_total) {
    return price(market_.probe(known_price).total - share_ * known_total, known_price);
  }

  /// The standard error of the sample's total at the last price, from differences between neighbouring runs.
  [[nodiscard]] double standard_error() const {
    Doubles coefficients;
    market_.linearise(coefficients);
    double squares = 0;
    double previous = not_a_number;
    for (std::size_t first = 0; first + cache_line <= coefficients.size(); first += cache_line) {
      double run = 0;
      for (std::size_t k = first; k < first + cache_line; ++k) run += coefficients[k] * market_.x[k];
      squares += finite_or((run - previous) * (run - previous) / 2, 0);
      previous = run;
    }
    return std::sqrt(squares);
  }

 private:
  static std::vector<Stall> sampled_stalls(const LinearMarket& whole) {
    const auto stride = static_cast<std::size_t>(std::cbrt(static_cast<double>(whole.size())) / 2);
    std::vector<Stall> stalls;
    for (const Stall& stall : whole.stalls()) stalls.push_back(stall.gather(sample_of(stall.term.size(), stride)));
    return stalls;
  }

  LinearMarket market_;
  const Row& row_;
  const Control& control_;
  double share_;
};

/// The whole market, exactly, between the two prices of a sift; a close guess beyond them.
class SiftedMarket final : public LinearMarket {
 public:
  SiftedMarket(const Sifted& sifted, double low_price, unsigned threads)
      : LinearMarket(sifted.open, threads), settled_(sifted.settled), low_price_(low_price) {}

  RowSums probe(double price) override {
    const RowSums open = LinearMarket::probe(price);
    const double drift = settled_.rate * (price - low_price_);
    return {settled_.total + (drift + open.total), settled_.size + open.size, settled_.rate + open.rate};
  }

 private:
  RowSums settled_;
  double low_price_;
};

Clearing sift_around(const Stall& stall, const Row& row, Poll& poll, double low, double high, const Control& control) {
  Clearing found{low / 2 + high / 2};
  for (int round = 0; round < most_sifts; ++round) {
    SiftedMarket market(sift(stall, low, high, control.threads()), low, control.threads());
    const Clearing next = find_price(market, row, {found.price}, control);
    if (std::isnan(next.price)) break;
    const double edge = clip(next.price, low, high);
    if (edge == next.price) return next;
    // A heavy tail misled the sample. Its corrected price is far better, so a window within the miss's size will do.
    const double price = poll.corrected_price(edge, market.probe(edge).total);
    if (std::isnan(price)) break;
    found = {price};
    low = price - std::abs(price - edge) / 3;
    high = price + std::abs(price - edge) / 3;
  }
  return found;
}

}  // namespace

Clearing estimate_price(LinearMarket& market, const Row& row, double warm_price, const Control& control) {
  if (market.size() < fewest_to_sample) return {std::isfinite(warm_price) ? warm_price : market.rough_price()};
  const Control quiet = control.quiet();
  Poll poll(market, row, quiet);
  const double price = poll.price(0, warm_price);
  const bool can_sift = market.stalls().size() == 1 && as_quadratic(market.stalls()[0].term.curves) != nullptr;
  if (!can_sift || std::isnan(price)) return {price};

  const double error = 2.5 * poll.standard_error();
  const double low = finite_or(poll.price(-error, price), price);
  const double high = finite_or(poll.price(error, price), price);
  if (high - low <= std::abs(price) / 4) return sift_around(market.stalls()[0], row, poll, low, high, quiet);
  // So wide a window would keep too many members. One plain pass corrects the sample for less.
  const double better = finite_or(poll.corrected_price(price, market.probe(price).total), price);
  const double margin = std::min(std::abs(better - price) / 3, std::abs(better) / 16);
  return sift_around(market.stalls()[0], row, poll, better - margin, better + margin, quiet);
}

}  // namespace sep::solvers
