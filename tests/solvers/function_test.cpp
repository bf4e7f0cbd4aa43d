#include "support/instances.hpp"
#include "support/targets.hpp"

namespace sep::test {
namespace {

using solvers::Primitive;

/// Points across a primitive's domain, with a ragged count so that the last vector is a partial one.
Doubles arguments_of(const Primitive& primitive) {
  Doubles points;
  for (int k = 0; k < 37; ++k) {
    const double u = primitive.has_domain() ? primitive.least_argument + 0.02 * std::pow(1.27, k) : 0.31 * k - 5.6;
    points.push_back(u);
  }
  return points;
}

void check_agreement(const Formula& formula, const Doubles& x) {
  Doubles value(x.size()), slope(x.size()), curvature(x.size());
  REQUIRE(evaluate(formula, 0, x.size(), x.data(), {value.data(), slope.data(), curvature.data()}));
  for (std::size_t k = 0; k < x.size(); ++k) {
    CAPTURE(x[k]);
    const solvers::Jet jet = evaluate(formula, k, x[k]);
    const long double size = std::abs(jet.value) + std::abs(jet.slope) + std::abs(jet.curvature);
    CHECK(std::abs(value[k] - jet.value) <= 1e-13 * size);
    CHECK(std::abs(slope[k] - jet.slope) <= 1e-13 * size);
    CHECK(std::abs(curvature[k] - jet.curvature) <= 1e-13 * size);
    const long double h = 1e-6L;
    const solvers::Jet below = evaluate(formula, k, x[k] - h);
    const solvers::Jet above = evaluate(formula, k, x[k] + h);
    CHECK(std::abs((above.value - below.value) / (2 * h) - jet.slope) <= 1e-7 * size);
    CHECK(std::abs((above.slope - below.slope) / (2 * h) - jet.curvature) <= 1e-7 * size);
  }
}

TEST_CASE("each primitive's vector code, scalar code and finite differences agree") {
  on_every_target([] {
    for (const Primitive* primitive : solvers::all_primitives()) {
      CAPTURE(primitive->name);
      if (primitive->is_public) check_agreement(Formula(*primitive, {Formula()}), arguments_of(*primitive));
    }
  });
}

TEST_CASE("each primitive's closed forms and range fit its values") {
  for (const Primitive* primitive : solvers::all_primitives()) {
    CAPTURE(primitive->name);
    const Doubles points = arguments_of(*primitive);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const auto [value, first, second] = primitive->at(points[k]);
      CHECK(primitive->value(points[k]) == near(static_cast<double>(value), 1e-13));
      const bool is_defined = primitive->definition != nullptr;
      const solvers::Jet closed =
          evaluate((is_defined ? primitive->definition : primitive->derivative)({}), 0, points[k]);
      CHECK(static_cast<double>(closed.value) == near(static_cast<double>(is_defined ? value : first)));
      for (std::size_t end = k; !is_defined && end < points.size(); end += 3) {
        const solvers::Interval range = primitive->range({points[k], points[end]});
        for (std::size_t inside = k; inside <= end; ++inside) {
          const long double there = primitive->at(points[inside]).value;
          CHECK((range.low <= there && there <= range.high));
        }
      }
    }
  }
}

TEST_CASE("sums, products, quotients and powers agree in the same three ways") {
  const Formula x;
  const Doubles points = arguments_of(solvers::primitives::log);
  on_every_target([&] {
    for (const double exponent : {2.0, 3.0, 0.5, -1.0, -2.5, 0.37})
      check_agreement(to_the(line(2, 1), exponent), points);
    check_agreement(times(x, applied("log", line(3))), points);
    check_agreement(Formula(Fn::quotient, {to_the(x, 2), one_plus(to_the(x, 2))}), points);
    check_agreement(applied("log", one_plus(applied("exp", line(-0.1, 2)))), points);
  });
}

TEST_CASE("each curve family finds the x of a given slope, in closed form") {
  const Formula x;
  const std::vector<std::pair<Formula, bool>> curves{{to_the(line(2, -1), 4), true},
                                                     {scaled(3, to_the(x, -1)), true},
                                                     {scaled(-1, to_the(x, 0.3)), true},
                                                     {applied("exp", line(-0.5, 1)), true},
                                                     {scaled(-2, applied("log", line(2, 1))), true},
                                                     {scaled(-2, applied("log1p", x)), true},
                                                     {times(x, applied("log", line(2))), true},
                                                     {scaled(-1, Formula(Fn::quotient, {x, line(1, 3)})), true},
                                                     {to_the(one_plus(to_the(x, 2)), 0.5), false}};
  on_every_target([&] {
    for (const auto& [formula, is_family] : curves) {
      const Term term{Indices::run(0, 3), solvers::convex_curves(formula, 0.25, 8)};
      CHECK(term.inverts_in_closed_form() == is_family);
      const Doubles prices{term.at(0, 0.1).slope, term.at(0, 1.5).slope, term.at(0, 9).slope};
      Doubles found(3, 1.0), inverse(3);
      term.minimise(0, 1, {3, {prices.data()}, {nullptr, 0.25}, {nullptr, 8}, found.data(), inverse.data()});
      check_values(found, {0.25, 1.5, 8});
      check_values(inverse, {0, 1 / term.at(0, 1.5).curvature, 0}, 1e-6);
    }
  });
}

}  // namespace
}  // namespace sep::test
