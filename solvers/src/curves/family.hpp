#pragma once

#include <optional>

#include "curves/curves.hpp"

namespace sep::solvers {

/// The columns of an Inverse over one batch.
struct InverseBatch {
  View scale, slope, constant, exponent;
};

/// A closed form for the slope's inverse. The kernel maps scale*price to u, and u is slope*x + constant.
struct Inverse {
  void (*kernel)(const InverseBatch&, const Response&) = nullptr;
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

// One function for each family; families.cpp lists them, and kernels/targets.cpp those that have a kernel.
std::optional<Inverse> match_power(const Candidate& candidate);
std::optional<Inverse> match_saturation(const Candidate& candidate);
std::optional<Inverse> match_exponential(const Candidate& candidate);
std::optional<Inverse> match_logarithm(const Candidate& candidate);
std::optional<Inverse> match_entropy(const Candidate& candidate);

/// The argument of `atom`, if that is `fn` of a line.
inline std::optional<Line> line_inside(const Formula& atom, Fn fn) {
  return atom.fn() == fn ? as_line(atom.arg(0)) : std::nullopt;
}

/// The curves of a smooth formula that is convex between the bounds, with a closed-form inverse if a family has one.
CurvesPtr convex_curves(const Formula& formula, const Column& lower, const Column& upper);

/// The curves of any formula that is smooth between the bounds.
CurvesPtr formula_curves(const Formula& formula, const Column& lower, const Column& upper);

}  // namespace sep::solvers
