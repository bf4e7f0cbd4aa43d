#pragma once

#include "solvers/columns.hpp"
#include "solvers/numbers.hpp"
#include "solvers/threads.hpp"

namespace sep::solvers {

/// A row's value, the size of its terms, and how fast it moves with its own price.
struct RowSums {
  double total = 0;  ///< the sum of a*x
  double size = 0;   ///< the sum of |a*x|
  double rate = 0;   ///< the sum of a*a*inverse_hessian
};

/// RowSums added up without loss.
class RowTally {
 public:
  RowTally& operator+=(const RowSums& part) {
    total_ += part.total;
    size_ += part.size;
    rate_ += part.rate;
    return *this;
  }
  RowTally& operator+=(const RowTally& other) { return *this += other.sums(); }
  [[nodiscard]] RowSums sums() const { return {total_.value(), size_, rate_}; }

 private:
  Sum total_;
  double size_ = 0;
  double rate_ = 0;
};

RowSums row_sums(std::size_t count, View a, const double* x, View inverse_hessian);

/// out = scale*a - b.
void scale_less(std::size_t count, double scale, View a, View b, double* out);

/// out = the sum of scales[i]*rows[i].
void combine_rows(std::size_t count, const double* scales, std::span<const View> rows, double* out);

struct alignas(64) AlignedBatch {
  Batch values;
};

/// For dense rows over one batch, adds a_i*inverse_hessian*a_k to gram[i*rows + k] for k <= i. `scaled` is room for
/// each row.
void add_gram(std::size_t count, std::span<const View> rows, const double* inverse_hessian,
              std::span<AlignedBatch> scaled, double* gram);

/// One Newton step towards slope = price, kept within the bounds. Returns how many elements have not settled.
std::size_t newton_step(std::size_t count, const double* slope, const double* curvature, View price, View lower,
                        View upper, double* x, double* inverse_hessian);

/// Moves x by inverse_hessian*aty, as far as the bounds allow.
void move_within(std::size_t count, const double* inverse_hessian, const double* aty, View lower, View upper,
                 double* x);

struct Nearness {
  double largest;    ///< of the sizes of x
  double least_gap;  ///< between an x and a bound that it is not on
};

Nearness nearness(std::size_t count, const double* x, View lower, View upper);

/// Adds the line slopes*x + offsets to a curve's values, and its slopes to the curve's.
void add_line(std::size_t count, View slopes, View offsets, const double* x, double* value, double* slope);

}  // namespace sep::solvers
