#include "sep/solvers/problem.hpp"

#include <stdexcept>
#include <string>

#include "api/cost_matrix.hpp"
#include "function/curves/custom.hpp"
#include "function/curves/quadratic.hpp"
#include "problem/instance.hpp"

namespace sep::solvers {
namespace {

void require(bool holds, const std::string& message) {
  if (!holds) throw std::invalid_argument(message);
}

Column checked(std::span<const double> values, std::size_t size, const std::string& what,
               bool may_be_infinite = false) {
  require(values.size() == size,
          what + ": expected " + std::to_string(size) + " values, got " + std::to_string(values.size()));
  Column column = Column::copy_of(values);
  const Index bad =
      column.find([&](double value) { return may_be_infinite ? std::isnan(value) : !std::isfinite(value); });
  require(bad == no_index, what + ": element " + std::to_string(bad) + " is not a finite number");
  return column;
}

Indices checked(std::span<const std::size_t> variables, std::size_t size) {
  Vec<Index> list;
  for (const std::size_t j : variables) {
    if (j >= size) throw std::invalid_argument("there is no variable " + std::to_string(j));
    list.push_back(to_index(j));
  }
  Vec<Index> sorted = list;
  std::ranges::sort(sorted);
  require(std::ranges::adjacent_find(sorted) == sorted.end(), "a variable is listed twice");
  return Indices(std::move(list));
}

Row with_sides(Row row, double lower, double upper) {
  require(!std::isnan(lower) && !std::isnan(upper), "a side of a row is NaN; a missing side is infinity");
  row.lower = lower;
  row.upper = upper;
  return row;
}

}  // namespace

Problem::Problem(std::size_t variables) : instance_(std::make_shared<Instance>()) {
  require(variables > 0 && variables < no_index / 2, "a problem needs between 1 and 2^31 - 2 variables");
  instance_->size = variables;
  instance_->costs = {linear_term(Indices::run(0, variables), 0)};
}

Instance& Problem::edit() {
  if (instance_.use_count() > 1) instance_ = std::make_shared<Instance>(*instance_);
  return *instance_;
}

void Problem::set_bounds(std::span<const double> lower, std::span<const double> upper) {
  const Column lowest = checked(lower, variables(), "lower bounds", true);
  edit().upper = checked(upper, variables(), "upper bounds", true);
  edit().lower = lowest;
}

void Problem::set_linear_cost(std::span<const double> slope) {
  edit().costs[0].slope = checked(slope, variables(), "slopes");
}

void Problem::set_quadratic_cost(std::span<const double> weight, std::span<const double> centre) {
  const Column weights = checked(weight, variables(), "weights");
  require(!weights.any([](double w) { return w < 0; }), "weights: a negative weight is not convex");
  edit().costs[0].curves =
      std::make_shared<Quadratic>(weights, centre.empty() ? 0 : checked(centre, variables(), "centres"));
}

void Problem::set_cost(CostFunction cost) {
  require(cost != nullptr, "the cost function is empty");
  edit().costs[0].curves =
      std::make_shared<CustomCurves>(std::make_shared<CostFunction>(std::move(cost)), Indices::run(0, variables()));
}

void Problem::set_cost_matrix(std::span<const double> matrix) {
  const std::size_t size = matrix.empty() ? 0 : variables();
  require(matrix.size() == size * size, "the cost matrix needs an entry for every pair of variables");
  QuadraticForm form;
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j <= i; ++j) {
      const double value = matrix[i * size + j] + (j < i ? matrix[j * size + i] : 0);
      if (value != 0) form.add(i, j, value);
    }
  }
  require(std::ranges::all_of(form.value, [](double value) { return std::isfinite(value); }),
          "the cost matrix has an entry that is not a finite number");
  matrix_ = std::make_shared<CostMatrix>(form);
}

void Problem::set_cost_matrix(std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                              std::span<const double> values) {
  require(rows.size() == columns.size(), "the cost matrix needs as many row numbers as column numbers");
  const Column entries = checked(values, rows.size(), "the cost matrix");
  QuadraticForm form;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (std::max(rows[k], columns[k]) >= variables())
      throw std::invalid_argument("there is no variable " + std::to_string(std::max(rows[k], columns[k])));
    form.add(to_index(rows[k]), to_index(columns[k]), entries[k]);
  }
  matrix_ = std::make_shared<CostMatrix>(form);
}

void Problem::set_integer(std::span<const std::size_t> variables) {
  edit().integers = checked(variables, instance_->size);
}

std::size_t Problem::add_row(std::span<const double> coefficients, double lower, double upper) {
  edit().rows.push_back(
      with_sides({Indices::run(0, variables()), checked(coefficients, variables(), "coefficients")}, lower, upper));
  return rows() - 1;
}

std::size_t Problem::add_row(std::span<const std::size_t> variables, std::span<const double> coefficients, double lower,
                             double upper) {
  edit().rows.push_back(with_sides(
      {checked(variables, instance_->size), checked(coefficients, variables.size(), "coefficients")}, lower, upper));
  return rows() - 1;
}

void Problem::set_row_bounds(std::size_t row, double lower, double upper) {
  require(row < rows(), "there is no row " + std::to_string(row));
  edit().rows[row] = with_sides(instance_->rows[row], lower, upper);
}

std::size_t Problem::variables() const { return instance_->size; }
std::size_t Problem::rows() const { return instance_->rows.size(); }

}  // namespace sep::solvers
