#include "methods/one_row/estimate.hpp"

#include "methods/one_row/quadratic_passes.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t fewest_to_sample = 20'000;
constexpr std::size_t run_length = 32;  // a whole run costs little more to fetch than one member
constexpr int most_sifts = 3;

/// Short runs of members, one from each `stride` of them. A varying place within the stride defeats periodic data.
Indices sample_of(std::size_t size, std::size_t stride) {
  Vec<Index> members;
  std::uint64_t state = 1;
  for (std::size_t first = 0; first < size; first += stride * run_length) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    const std::size_t begin = first + (state >> 33U) % stride * run_length;
    for (std::size_t k = begin; k < std::min(begin + run_length, size); ++k) members.push_back(to_index(k));
  }
  return Indices(std::move(members));
}

/// The prices within `margin` of `middle`.
struct Window {
  double middle, margin;

  [[nodiscard]] double low() const { return middle - margin; }
  [[nodiscard]] double high() const { return middle + margin; }
};

/// A sample of the variables, which stands for all of them.
class Sample {
 public:
  Sample(const LinearRowDual& whole, const Row& row, const Control& control)
      : dual_(sampled_blocks(whole), 1),
        row_(row),
        control_(control),
        share_(static_cast<double>(dual_.size()) / static_cast<double>(whole.size())) {}

  /// The price if the sample's total were off by `error`.
  double price(double error, double guess) {
    const Row scaled{{}, 0, row_.lower * share_ + error, row_.upper * share_ + error, {}};
    const Root found = find_price(dual_, scaled, {finite_or(guess, dual_.rough_price())}, control_);
    return std::abs(found.price) < far_away ? found.price : not_a_number;
  }

  /// Where the true price most likely is, given the sample's.
  Window window_around(double price) {
    constexpr double deviations = 2.5;
    const double rate = dual_.probe(price).rate;
    return {price, deviations * standard_error() / rate};
  }

  /// The same once the whole total is known at one price, which shows by how much the sample is off. The
  /// corrected price is far better, so the margin is as much of the correction as is cheap to sift.
  Window corrected_window(double known_price, double known_total) {
    constexpr double cheap_share = 0.08;
    constexpr int most_halvings = 6;
    const double better = price(dual_.probe(known_price).total - share_ * known_total, known_price);
    Window window{better, std::abs(better - known_price)};
    for (int round = 0; round < most_halvings && open_share(window) > cheap_share; ++round) window.margin /= 2;
    return window;
  }

  /// The share of the members that a sift would keep.
  [[nodiscard]] double open_share(Window window) const {
    std::size_t open = 0;
    for (const TermBlock& block : sift(dual_.blocks()[0], window.low(), window.high(), 1).open)
      open += block.term.size();
    return static_cast<double>(open) / static_cast<double>(dual_.size());
  }

 private:
  /// The standard error of the sample's total at the last price, from differences between neighbouring runs.
  [[nodiscard]] double standard_error() const {
    Doubles coefficients;
    dual_.linearise(coefficients);
    double squares = 0;
    double previous = not_a_number;
    for (std::size_t first = 0; first + run_length <= coefficients.size(); first += run_length) {
      double run = 0;
      for (std::size_t k = first; k < first + run_length; ++k) run += coefficients[k] * dual_.x[k];
      squares += finite_or((run - previous) * (run - previous) / 2, 0);
      previous = run;
    }
    return std::sqrt(squares);
  }

  static std::vector<TermBlock> sampled_blocks(const LinearRowDual& whole) {
    const auto stride = static_cast<std::size_t>(std::cbrt(static_cast<double>(whole.size())) / 2);
    std::vector<TermBlock> blocks;
    for (const TermBlock& block : whole.blocks()) blocks.push_back(block.gather(sample_of(block.term.size(), stride)));
    return blocks;
  }

  LinearRowDual dual_;
  const Row& row_;
  const Control& control_;
  double share_;
};

/// The whole dual function, exactly, between the two prices of a sift; a close guess beyond them.
class SiftedDual final : public LinearRowDual {
 public:
  SiftedDual(const Sifted& sifted, double low_price, unsigned threads)
      : LinearRowDual(sifted.open, threads), settled_(sifted.settled), low_price_(low_price) {}

  RowSums probe(double price) override {
    const RowSums open = LinearRowDual::probe(price);
    const double drift = settled_.rate * (price - low_price_);
    return {settled_.total + (drift + open.total), settled_.size + open.size, settled_.rate + open.rate};
  }

 private:
  RowSums settled_;
  double low_price_;
};

Root sift_around(const TermBlock& block, const Row& row, Sample& sample, Window window, const Control& control) {
  for (int round = 0; round < most_sifts; ++round) {
    SiftedDual dual(sift(block, window.low(), window.high(), control.threads()), window.low(), control.threads());
    const Root found = find_price(dual, row, {window.middle}, control);
    if (std::isnan(found.price)) break;
    const double edge = clip(found.price, window.low(), window.high());
    if (edge == found.price) return found;
    const Window next = sample.corrected_window(edge, dual.probe(edge).total);
    if (std::isnan(next.middle)) break;
    window = next;
  }
  return {window.middle};
}

}  // namespace

Root estimate_price(LinearRowDual& dual, const Row& row, double warm_price, const Control& control) {
  if (dual.ranks.size() > 1 || dual.size() < fewest_to_sample)
    return {std::isfinite(warm_price) ? warm_price : dual.rough_price()};
  const Control quiet = control.quiet();
  Sample sample(dual, row, quiet);
  const double price = sample.price(0, warm_price);
  const bool can_sift = dual.blocks().size() == 1 && quadratic_views(dual.blocks()[0]);
  if (!can_sift || std::isnan(price)) return {price};

  Window window = sample.window_around(price);
  // One plain pass corrects the sample for less than it costs to keep so many members.
  constexpr double costly_share = 0.25;
  if (!std::isfinite(window.margin) || sample.open_share(window) > costly_share)
    window = sample.corrected_window(price, dual.probe(price).total);
  return std::isnan(window.middle) ? Root{price} : sift_around(dual.blocks()[0], row, sample, window, quiet);
}

}  // namespace sep::solvers
