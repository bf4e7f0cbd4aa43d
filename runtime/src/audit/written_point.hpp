#pragma once

#include <map>
#include "audit/written.hpp"
#include "model/variables.hpp"

namespace sep::runtime {

/// A point in a model as it was written: each hidden variable is worked out afresh from the user's.
class WrittenPoint {
 public:
  /// Only the user's variables are read from `x`. Slopes are along `direction`, or 0 if that is empty.
  WrittenPoint(const Variables& variables, std::span<const double> x, std::span<const double> direction = {});

  [[nodiscard]] Written variable(Index j) const;
  /// Adds each term to its cell.
  void add_terms(std::span<const Part> parts, std::span<Written> cells) const;
  [[nodiscard]] Written of(const Separable& one_cell) const { return cells_of(one_cell)[0]; }
  /// The linear terms of a row.
  [[nodiscard]] Written of(const solvers::Row& row) const;

 private:
  struct LongProduct;

  [[nodiscard]] std::vector<Written> cells_of(const Separable& expression) const;
  void add_members(const Composite& composite);

  std::size_t visible_;
  std::span<const double> x_, direction_;
  std::vector<Written> hidden_;
  std::vector<bool> is_composite_;
  std::map<std::size_t, std::shared_ptr<const LongProduct>> long_products_;  ///< that may be out of range
};

}  // namespace sep::runtime
