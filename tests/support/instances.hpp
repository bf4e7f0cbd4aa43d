#pragma once

// Short ways to write formulas and instances.

#include "problem/instance.hpp"
#include "solvers/control.hpp"
#include "support/helpers.hpp"

namespace sep::test {

using solvers::Column;
using solvers::Doubles;
using solvers::Fn;
using solvers::Formula;
using solvers::Indices;
using solvers::infinity;
using solvers::Instance;
using solvers::Point;
using solvers::Term;

inline Formula line(double slope, double constant = 0) { return solvers::SumBuilder(constant).add(slope, {}).build(); }
inline Formula applied(std::string_view name, const Formula& argument) {
  return {**std::ranges::find(solvers::all_primitives(), name, &solvers::Primitive::name), {argument}};
}
inline Formula to_the(const Formula& base, double exponent) { return {Fn::power, {base}, {exponent}}; }
inline Formula one_plus(const Formula& formula) { return solvers::SumBuilder(1).add(1, formula).build(); }
inline Formula times(const Formula& a, const Formula& b) { return {Fn::product, {a, b}}; }

inline Column column_of(std::initializer_list<double> values) { return Column(Doubles(values)); }

/// The sum of weight*(x - centre)^2 over the first `size` variables.
inline Term squares(std::size_t size, Column weight, Column centre = 0) {
  return {Indices::run(0, size), solvers::quadratic_curves(std::move(weight), std::move(centre))};
}

inline solvers::Row row_of(std::initializer_list<double> coefficients, double lower, double upper) {
  return {Indices::run(0, coefficients.size()), column_of(coefficients), lower, upper};
}

inline solvers::Control unlimited() {
  static const solvers::Options options;
  return solvers::Control(options);
}

inline void check_values(const Doubles& got, std::initializer_list<double> wanted, double tolerance = 1e-9) {
  REQUIRE(got.size() == wanted.size());
  for (std::size_t k = 0; k < got.size(); ++k) CHECK(got[k] == near(std::data(wanted)[k], tolerance));
}

}  // namespace sep::test
