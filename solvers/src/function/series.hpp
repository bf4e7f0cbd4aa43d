#pragma once

// Asymptotic series in a variable t that grows without end: finite transseries, with a bound on the remainder.

#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/primitive.hpp"

namespace sep::solvers::asymptotic {

using Real = long double;

struct Summand;
using Summands = std::vector<Summand>;  ///< in falling order

/// l^power * exp(exponent), where l is log(log(t)) and every summand of the exponent grows without end. So log(t) is
/// exp(l), and t is exp(log(t)). The default is the order of a constant.
struct Order {
  Real power = 0;
  std::shared_ptr<const Summands> exponent;
};

struct Summand {
  Real coefficient = 0;
  Order order;
};

/// The summands, plus at most a multiple of `remainder`, which is of lower order than they all are.
struct Series {
  Summands summands;
  std::optional<Order> remainder;
};

/// Thrown where an expansion does not exist, or the summands that were kept do not settle it.
struct Unknown : std::exception {};

/// The order of t^power.
Order power_of_t(Real power);
/// Positive if `a` outgrows `b`, negative if `b` outgrows `a`, and 0 if they are the same.
int compare(const Order& a, const Order& b);

Series single(Real coefficient, const Order& order = {});
/// Coefficients that cancel to the rounding of the data are 0.
Series operator+(const Series& a, const Series& b);
Series operator*(const Series& a, const Series& b);
/// What is left out beyond a term of this size.
Series remainder_like(const Series& size);
/// 1 or -1 if the series grows without end that way, and 0 if it has a finite limit.
int divergence_of(const Series& series);
/// f(u) by Taylor's formula, for a `u` that has a finite limit, where f is smooth.
Series near_limit(Taylor2 (*function)(Real), const Series& u);
Series raised(const Series& base, Real exponent);
Series exponential_of(const Series& argument);
Series logarithm_of(const Series& argument);

}  // namespace sep::solvers::asymptotic
