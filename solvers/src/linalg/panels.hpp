#pragma once

// The dense arithmetic of a sparse factorisation. Doubles have vector kernels; the templates serve long double.

#include <array>

#include "solvers/columns.hpp"

namespace sep::solvers {

/// An update reaches this many columns at a time. The kernels may read this many rows too far.
inline constexpr std::size_t panel_step = 8;

/// A matrix by columns, which are `stride` apart.
template <class Real>
struct Panel {
  const Real* values;
  std::size_t rows, columns, stride;

  [[nodiscard]] const Real* column(std::size_t k) const { return values + k * stride; }
};

/// Where the entries of a product go: row r of column c is `columns[c][rows[r]]`. The rows rise.
template <class Real>
struct Scatter {
  std::array<Real*, panel_step> columns;
  std::size_t width;
  const Index* rows;
};

/// Subtracts a*b. `b` has `panel_step` columns, and is stored row by row.
void subtract_product(const Panel<double>& a, const double* b, const Scatter<double>& out);
template <class Real>
void subtract_product(const Panel<Real>& a, const Real* b, const Scatter<Real>& out) {
  for (std::size_t c = 0; c < out.width; ++c) {
    for (std::size_t r = 0; r < a.rows; ++r) {
      Real sum = 0;
      for (std::size_t k = 0; k < a.columns; ++k) sum += a.column(k)[r] * b[k * panel_step + c];
      out.columns[c][out.rows[r]] -= sum;
    }
  }
}

/// out -= a*x.
void subtract_times(const Panel<double>& a, const double* x, double* out);
template <class Real>
void subtract_times(const Panel<Real>& a, const Real* x, Real* out) {
  for (std::size_t k = 0; k < a.columns; ++k) {
    for (std::size_t r = 0; r < a.rows; ++r) out[r] -= a.column(k)[r] * x[k];
  }
}

/// out -= a'*x.
void subtract_transposed(const Panel<double>& a, const double* x, double* out);
template <class Real>
void subtract_transposed(const Panel<Real>& a, const Real* x, Real* out) {
  for (std::size_t k = 0; k < a.columns; ++k) {
    for (std::size_t r = 0; r < a.rows; ++r) out[k] -= a.column(k)[r] * x[r];
  }
}

}  // namespace sep::solvers
