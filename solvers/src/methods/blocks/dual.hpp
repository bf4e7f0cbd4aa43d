#pragma once

#include "linalg/normal_matrix.hpp"
#include "methods/blocks/hessian.hpp"

namespace sep::solvers {

/// The dual function in the shared prices, under a ridge and perhaps from a sample.
class BlockDual final : public ManyRowDual {
 public:
  BlockDual(Blocks& blocks, std::span<const double> warm_prices, const Control& control);

  /// Makes each row that has an upper side so many of its scales dear.
  void restart(double scales);
  /// Whether no block runs off at the present prices.
  bool has_answer(const PassSetting& setting);
  /// Goes up until the rows' total error is `goal`; with 0, until every row holds. False if the blocks have no answer
  /// at the prices that it starts from.
  bool climb(const PassSetting& setting, double goal);
  [[nodiscard]] double error() const { return worst_shortfall(blocks_.shared, state_); }
  [[nodiscard]] double total_error() const { return total_shortfall(blocks_.shared, state_, entry_sizes_); }
  /// In the latest sample.
  [[nodiscard]] std::size_t torn_blocks();
  [[nodiscard]] std::size_t steps() const { return steps_; }
  PricedRows& state() override { return state_; }
  BlockHessian& hessian() { return hessian_; }

 private:
  bool minimise() override { return blocks_.pass(setting_, state_, control_.threads()); }
  double least_slope(std::size_t i);
  Doubles assemble() override;
  bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) override;
  void finish_in_x(const Doubles& step) override;

  Blocks& blocks_;
  const Control& control_;
  PassSetting setting_;
  PricedRows state_;
  BlockHessian hessian_;
  NormalMatrix dense_;
  Doubles entry_sizes_, reference_;
  Doubles elasticities_;
  struct {
    Doubles prices, values, slopes;
  } last_;  ///< where the last step started
  std::size_t steps_ = 0;
};

}  // namespace sep::solvers
