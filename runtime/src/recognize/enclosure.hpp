#pragma once

#include "recognize/algebra.hpp"
#include "solvers/interval.hpp"

namespace sep::runtime {

using solvers::Interval;

/// Encloses the values of polynomials for members [first, first + count), each with x in its own interval.
class Enclosure {
 public:
  Enclosure(const Algebra& algebra, std::size_t first, std::size_t count, solvers::View lower, solvers::View upper);

  [[nodiscard]] Interval of(const Monomial& monomial) const;
  /// Widened outward by the rounding that its coefficients may carry.
  [[nodiscard]] Interval of(const Polynomial& polynomial) const { return sum(polynomial, 4 * solvers::rounding); }
  /// Without that margin.
  [[nodiscard]] Interval exactly(const Polynomial& polynomial) const { return sum(polynomial, 0); }
  /// The least that the sizes of its terms add up to.
  [[nodiscard]] Interval::Real least_size(const Polynomial& polynomial) const;

 private:
  [[nodiscard]] Interval sum(const Polynomial& polynomial, Interval::Real margin) const;
  [[nodiscard]] Interval hull(const Column& column) const;
  [[nodiscard]] Interval of(const Generator& generator, solvers::View lower, solvers::View upper) const;
  [[nodiscard]] Interval power(const Interval& base, const Column& exponent) const;

  std::size_t first_;
  std::size_t count_;
  std::vector<Interval> generators_;
};

}  // namespace sep::runtime
