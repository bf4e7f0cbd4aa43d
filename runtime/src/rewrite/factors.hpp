#pragma once

#include "rewrite/workspace.hpp"

namespace sep::runtime {

/// A product, with the products among its factors opened up: `coefficient` times each cell to its exponent.
struct Factors {
  long double coefficient = 1;
  std::vector<Operands> groups;
};
Factors factors_of(Workspace& workspace, Index product);

/// (slope*x)^exponent
struct PlainPower {
  double slope = 1;
  double exponent = 1;
};
std::optional<PlainPower> as_plain_power(const Formula& atom, std::size_t member);

/// How many terms each cell has.
Vec<Index> term_counts(const Separable& expression);

}  // namespace sep::runtime
