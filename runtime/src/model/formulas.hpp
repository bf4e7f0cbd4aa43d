#pragma once

// Constructors that fold constants and trivial powers, so that equal functions tend to get equal trees.

#include "solvers/formula.hpp"
#include "support/basics.hpp"

namespace sep::runtime {

using solvers::Fn;
using solvers::Formula;
using solvers::Line;
using solvers::Operation;
using solvers::plus;
using solvers::Primitive;
using solvers::scaled;
using solvers::SumBuilder;
namespace primitives = solvers::primitives;

Formula make(Operation operation, std::vector<Formula> args, std::vector<Column> numbers = {});

/// A primitive or `abs`, applied to numbers.
Column apply_to_numbers(Operation operation, const Column& argument);

Column piecewise_at(const Column& argument, std::span<const Column> points, std::size_t size);

bool same_column(const Column& a, const Column& b);
bool same_formula(const Formula& a, const Formula& b);

/// Whether a logarithm, a root or a `piecewise` in it may rule out some values of the variable.
bool has_domain(const Formula& formula);

/// Whether it is anything but smooth.
bool has_kink(const Formula& formula);
bool has_jump(const Formula& formula);
/// Whether a part of it has values only at some points.
bool needs_tabulation(const Formula& formula);
/// The value of a `table` at `key`; NaN if it has none.
double table_at(const Formula& table, std::size_t member, double key);
/// outer(inner(x))
Formula substituted(const Formula& outer, const Formula& inner);
/// a*first + b*second
Formula combination(const Column& a, const Formula& first, const Column& b, const Formula& second);

/// The formula built again, which drops whatever has become zero or constant for the members that are left.
Formula simplified(const Formula& formula);

}  // namespace sep::runtime
