#pragma once

// Constructors that fold constants and trivial powers, so that equal functions tend to get equal trees.

#include "formula/formula.hpp"
#include "support/basics.hpp"

namespace sep::runtime {

using solvers::Fn;
using solvers::Formula;
using solvers::Line;
using solvers::SumBuilder;

Formula make(Fn fn, std::vector<Formula> args, std::vector<Column> numbers = {});

/// A function of one argument, applied to numbers.
Column apply_to_numbers(Fn fn, const Column& argument);

Column piecewise_at(const Column& argument, std::span<const Column> points, std::size_t size);

bool same_column(const Column& a, const Column& b);
bool same_formula(const Formula& a, const Formula& b);

/// Whether a logarithm, a root or a `piecewise` in it may rule out some values of the variable.
bool has_domain(const Formula& formula);

/// a*first + b*second
Formula combination(const Column& a, const Formula& first, const Column& b, const Formula& second);

inline Formula plus(const Formula& formula, const Column& shift) { return SumBuilder(shift).add(1, formula).build(); }

/// The formula built again, which drops whatever has become zero or constant for the members that are left.
Formula simplified(const Formula& formula);

}  // namespace sep::runtime
