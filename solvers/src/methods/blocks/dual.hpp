#pragma once

#include "linalg/normal_matrix.hpp"
#include "methods/blocks/hessian.hpp"

namespace sep::solvers {

/// The dual function in the shared prices, under a ridge and perhaps from a sample.
class BlockDual final : public ManyRowDual {
 public:
  BlockDual(Blocks& blocks, std::span<const double> warm_prices, const Control& control);

  /// `is_infeasible` is asked once, when a price seems to run off. If it says so, no prices have an answer any more.
  void on_running_off(std::function<bool()> is_infeasible) { is_infeasible_ = std::move(is_infeasible); }
  /// Makes each row that has an upper side so many of its scales dear, unless a curved variable of its own tells a
  /// price.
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
  bool minimise() override { return has_answer(setting_); }
  void take_prices_of_loose_curves();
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
  std::function<bool()> is_infeasible_;
  bool is_refuted_ = false;
};

}  // namespace sep::solvers
