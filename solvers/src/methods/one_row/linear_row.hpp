#pragma once

#include "methods/one_row/search.hpp"

namespace sep::solvers {

/// A cost term with its bounds and row coefficients in the order of its members, so that a pass only streams.
struct TermBlock {
  Term term;
  Column lower, upper, coefficient;

  [[nodiscard]] TermBlock gather(const Indices& members) const {
    return {term.gather(members), lower.gather(members), upper.gather(members), coefficient.gather(members)};
  }
};

/// One for each cost term of an instance with one linear row.
std::vector<TermBlock> term_blocks(const Instance& instance);

/// The dual function of one linear row. After a probe, `x` holds the blocks' members one after another.
class LinearRowDual : public DualFunction {
 public:
  LinearRowDual(std::vector<TermBlock> blocks, unsigned threads, Ranks& among = Ranks::lone());

  RowSums probe(double price) override;
  double linearise(Doubles& slopes) const override;
  [[nodiscard]] double tie_price(std::size_t k) const override;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<TermBlock>& blocks() const { return blocks_; }
  /// A price of the right order of magnitude, from a few members.
  [[nodiscard]] double rough_price() const;

 private:
  std::vector<TermBlock> blocks_;
  unsigned threads_;
  std::size_t size_ = 0;
};

}  // namespace sep::solvers
