#pragma once

#include "methods/blocks/hessian.hpp"

namespace sep::solvers {

/// The open entries of the core's blocks as an instance of their own. The other blocks use the shared rows as they do
/// now, and go on from there as their Hessian L*L' says: free variables z add L*z to the rows, at the cost z'z/2 +
/// prices'L*z. A shared row can also buy or sell at its price plus or less `reach`, which keeps the price that near.
/// The core of a split instance is split too, and the first rank has those variables.
class BlockCore {
 public:
  BlockCore(Blocks& blocks, const std::vector<bool>& is_open, const GramMatrix& hessian, PricedRows& state,
            const Doubles& reach);

  [[nodiscard]] const Instance& instance() const { return core_; }
  /// The blocks' present answers and prices.
  [[nodiscard]] Point present() const;
  /// Gives the blocks their part of the core's answer, and the state its prices.
  void take(const Point& answer) const;
  /// How much each shared row buys or sells in that answer.
  [[nodiscard]] Doubles trades(const Point& answer) const;

 private:
  struct Entries {
    Vec<Index> variables;
    Doubles coefficients;

    void add(std::size_t variable, double coefficient) {
      variables.push_back(to_index(variable));
      coefficients.push_back(coefficient);
    }
  };

  void take_variables(const std::vector<bool>& is_open);
  void add_own_row(std::size_t block, std::size_t r);
  [[nodiscard]] std::vector<Entries> shared_entries(Doubles& totals) const;
  void add_response(const GramMatrix& hessian, std::vector<Entries>& rows);
  void add_trades(const Doubles& reach, std::vector<Entries>& rows);
  void add_variables(double lower, CurvesPtr curves, Doubles slopes);
  /// `rest` is what the other variables use of the row, and `size` the size of its terms.
  void add_row(const Row& whole, Entries entries, double rest, double size, double& price);

  Blocks& blocks_;
  PricedRows& state_;
  Instance core_;
  Vec<Index> entries_;           ///< the open ones, which are the first variables
  Vec<Index> number_;            ///< in the core, of each entry
  std::vector<double*> prices_;  ///< where the blocks or the state keep that of each row
  std::size_t first_trade_ = 0;
};

}  // namespace sep::solvers
