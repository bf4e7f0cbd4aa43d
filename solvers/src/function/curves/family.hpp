#pragma once

#include <optional>

#include "function/curves/curves.hpp"

namespace sep::solvers {

/// The columns of an Inverse over one batch.
struct InverseBatch {
  View scale, slope, constant, exponent;
};

/// A closed form for the slope's inverse. The kernel maps scale*price to u, and u is slope*x + constant.
struct Inverse {
  using Kernel = void (*)(const InverseBatch&, const Subproblems&);

  Kernel kernel = nullptr;
  Column scale;
  Line argument;
  Column exponent;
  bool outgrows_lines = false;
};

/// weight*atom, convex and not straight between its bounds, as offered to each family.
struct Candidate {
  Column weight;
  Formula atom;
  Column lower, upper;
};

// One function for each family; families.cpp lists them, and api/kernels.cpp those that have a kernel.
std::optional<Inverse> match_power(const Candidate& candidate);
std::optional<Inverse> match_saturation(const Candidate& candidate);
std::optional<Inverse> match_exponential(const Candidate& candidate);
std::optional<Inverse> match_logarithm(const Candidate& candidate);
std::optional<Inverse> match_entropy(const Candidate& candidate);

/// The argument of `atom`, if that is `operation` of a line.
inline std::optional<Line> line_inside(const Formula& atom, Operation operation) {
  return atom.is(operation) ? as_line(atom.arg(0)) : std::nullopt;
}

}  // namespace sep::solvers
