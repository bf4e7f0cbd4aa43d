#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

/// A row that is straight but for the rising kinks of one variable, such as abs(x) <= c, is one linear row for each
/// piece. The first takes its place, and the others come after all the rows.
class Unfolding {
 public:
  explicit Unfolding(Instance instance);

  [[nodiscard]] const Instance& instance() const { return instance_; }
  /// A row's price, or its weight in a proof, is the sum of its pieces'.
  [[nodiscard]] Answer undo(Answer answer) const;

 private:
  Instance instance_;
  std::vector<Index> origins_;  ///< of the added rows
};

}  // namespace sep::solvers
