#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <span>

namespace sep::solvers {

struct CostMatrix;
struct Instance;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A cost and its first two derivatives at one point.
struct Derivatives {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

/// The cost of variable `j` at `x`. It is called only within the bounds, and only from the thread that solves.
/// The caller vouches that it is strictly convex and differentiable there. What it throws passes through `solve`.
using CostFunction = std::function<Derivatives(std::size_t j, double x)>;

/// Minimise the sum of cost_j(x_j), subject to lower_i <= row_i(x) <= upper_i and bounds on x.
///
/// Every setter copies its arrays. One that is given a wrong size, a NaN or a cost that is not convex throws
/// std::invalid_argument and changes nothing. Copies of a Problem are cheap and independent.
class Problem {
 public:
  /// Free variables with no cost.
  explicit Problem(std::size_t variables);

  void set_bounds(std::span<const double> lower, std::span<const double> upper);
  /// Adds slope_j * x_j to whichever cost is set below.
  void set_linear_cost(std::span<const double> slope);
  /// The cost weight_j * (x_j - centre_j)^2. An empty `centre` is all zeros.
  void set_quadratic_cost(std::span<const double> weight, std::span<const double> centre = {});
  /// The caller's own cost, in place of the quadratic one.
  void set_cost(CostFunction cost);
  /// Adds x'Mx to the other costs, for a positive semidefinite M, which need not be symmetric. `matrix` has all its
  /// entries, row by row; an empty one takes it away. M is factorised here, once for all later solves.
  void set_cost_matrix(std::span<const double> matrix);
  /// The same for a sparse M, whose entries `M[rows[k]][columns[k]] += values[k]` come from both triangles.
  void set_cost_matrix(std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                       std::span<const double> values);

  void set_integer(std::span<const std::size_t> variables);

  /// Adds a row and returns its number. Pass equal sides for an equality, and `infinity` for a missing side.
  std::size_t add_row(std::span<const double> coefficients, double lower, double upper);
  /// Adds a sparse row, in which no variable may appear twice.
  std::size_t add_row(std::span<const std::size_t> variables, std::span<const double> coefficients, double lower,
                      double upper);
  void set_row_bounds(std::size_t row, double lower, double upper);

  [[nodiscard]] std::size_t variables() const;
  [[nodiscard]] std::size_t rows() const;

 private:
  friend struct Access;
  Instance& edit();

  std::shared_ptr<Instance> instance_;
  std::shared_ptr<const CostMatrix> matrix_;
};

}  // namespace sep::solvers
