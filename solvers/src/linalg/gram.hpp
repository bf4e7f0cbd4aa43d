#pragma once

#include "linalg/jacobian.hpp"

namespace sep::solvers {

/// With more rows than this, a Hessian that has no known pattern is not formed.
inline constexpr std::size_t most_rows_formed = 600;

/// A symmetric matrix that is kept as the sum of weight*line*line' over sparse lines, which costs less than forming it.
class GramMatrix {
 public:
  /// Each of the `ranks` keeps its own lines.
  GramMatrix(std::size_t size, Ranks& ranks) : ranks_(ranks), diagonal_(size, 0.0) {}

  void clear();
  /// No index may be in it twice.
  void add_line(std::span<const Index> index, std::span<const double> value, double weight);
  /// After the last line.
  void finish();

  [[nodiscard]] const Doubles& diagonal() const { return diagonal_; }
  /// Every entry left of the diagonal.
  [[nodiscard]] CsrMatrix dense_below() const;
  /// Conjugate gradients, with `diagonal` in place of its own, over the rows where that is finite. Returns whether the
  /// residual fell to `tolerance` times the right side. If not, the result is still a step that leads up.
  bool iterate(const Doubles& diagonal, double tolerance, int most_steps, Doubles& right_side) const;

 private:
  void multiply(const Doubles& diagonal, const Doubles& v, Doubles& out) const;

  Ranks& ranks_;
  CsrMatrix lines_;  ///< those with more than one entry
  Doubles weights_;
  Doubles diagonal_;
  Doubles lone_ = diagonal_;  ///< what the others add to the diagonal
};

}  // namespace sep::solvers
