#pragma once

#include "problem/instance.hpp"

namespace sep::solvers {

inline void add_multiple(Doubles& sum, double factor, std::span<const double> term) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * term[k];
}

/// A matrix in compressed sparse rows (or, transposed, columns): line i has the entries [start[i], start[i + 1]).
struct CsrMatrix {
  Vec<std::size_t> start{0};
  Vec<Index> index;
  Doubles value;

  [[nodiscard]] std::size_t lines() const { return start.size() - 1; }
  [[nodiscard]] std::span<const Index> indices_of(std::size_t line) const {
    return {index.data() + start[line], index.data() + start[line + 1]};
  }
  [[nodiscard]] std::span<const double> values_of(std::size_t line) const {
    return {value.data() + start[line], value.data() + start[line + 1]};
  }
  [[nodiscard]] CsrMatrix transposed(std::size_t width) const;
  /// For the entries left of the diagonal of a symmetric matrix, with these `values`: adds that matrix times x.
  void add_symmetric_product(const double* values, const double* x, double* out) const;
  [[nodiscard]] double dot(std::size_t line, const double* x) const {
    double sum = 0;
    for (std::size_t e = start[line]; e < start[line + 1]; ++e) sum += value[e] * x[index[e]];
    return sum;
  }
};

/// The rows of an instance without pieces, and their slopes, at a point.
class Jacobian {
 public:
  explicit Jacobian(const Instance& instance);

  /// Evaluates every row at `x`.
  void move_to(const double* x);
  /// Adds, for each curved row, -price times its curvature at the last point.
  void add_curvature(std::span<const double> prices, Doubles& curvature) const;
  /// The transpose times `prices`.
  void multiply_transposed(std::span<const double> prices, Doubles& out) const;

  [[nodiscard]] const CsrMatrix& rows() const { return rows_; }
  /// How far row `i` is above `side`, without the rounding of its value.
  [[nodiscard]] double excess(std::size_t i, double side) const { return static_cast<double>(values_[i] - side); }
  [[nodiscard]] double value(std::size_t i) const { return excess(i, 0); }
  [[nodiscard]] double size(std::size_t i) const { return sizes_[i]; }

 private:
  void move_curved_row(std::size_t i, const double* x);

  const Instance& instance_;
  CsrMatrix rows_;
  Doubles curvatures_;
  Vec<long double> values_;
  Doubles sizes_;
};

}  // namespace sep::solvers
