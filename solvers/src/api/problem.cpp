#include "sep/solvers/problem.hpp"

#include <stdexcept>
#include <string>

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
