#pragma once

#include "one_row/search.hpp"

namespace sep::solvers {

/// A cost term with its bounds and row coefficients in the order of its members, so that a pass only streams.
struct Stall {
  Term term;
  Column lower, upper, coefficient;

  [[nodiscard]] Stall gather(const Indices& members) const {
    return {term.gather(members), lower.gather(members), upper.gather(members), coefficient.gather(members)};
  }
};

/// One for each cost term of an instance with one linear row.
std::vector<Stall> stalls_of(const Instance& instance);

/// The market of one linear row. After a probe, `x` holds the stalls' members one after another.
class LinearMarket : public Market {
 public:
  LinearMarket(std::vector<Stall> stalls, unsigned threads);

  RowSums probe(double price) override;
  double linearise(Doubles& slopes) const override;
  [[nodiscard]] double tie_price(std::size_t k) const override;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::vector<Stall>& stalls() const { return stalls_; }
  /// A price of the right order of magnitude, from a few members.
  [[nodiscard]] double rough_price() const;

 private:
  std::vector<Stall> stalls_;
  unsigned threads_;
  std::size_t size_ = 0;
};

}  // namespace sep::solvers
