#include "search/envelope.hpp"
#include "search/search.hpp"
#include "support/instances.hpp"

namespace sep::test {
namespace {

/// x^3, which is concave below 0 and convex above.
Instance cube_cost() {
  const Formula cube = to_the({}, 3);
  const Term below{Indices::run(0, 1), solvers::formula_curves(cube, -9, 0), 0, 0, -infinity, 0, true, true};
  const Term above{Indices::run(0, 1), solvers::convex_curves(cube, 0, 9), 0, 0, 0, infinity, true};
  return {1, -9, 9, {above, below}, 0, {}, {}, false};
}

double height_of(const solvers::Envelope& envelope, double x) {
  return std::ranges::find_if(envelope, [&](const solvers::Segment& segment) { return x <= segment.to; })->value(x);
}

TEST_CASE("an S-curve's envelope is the tangent from its end, and then the curve") {
  const Instance instance = cube_cost();
  const solvers::Envelope envelope = *convex_envelope(solvers::Functions(instance), 0, -4, 5, solvers::not_a_number);
  REQUIRE(envelope.size() == 2);
  CHECK(envelope[0].to == near(2));
  CHECK(envelope[0].slope == near(12));
  CHECK(envelope[1].value(3) == near(27));
}

TEST_CASE("an envelope is convex, nowhere above the cost, and meets it at both ends") {
  const Instance instance = cube_cost();
  const solvers::Functions functions(instance);
  Random random(5);
  for (int round = 0; round < 50; ++round) {
    const auto [lower, upper] = std::minmax({random.real(-9, 9), random.real(-9, 9)});
    const solvers::Envelope envelope = *convex_envelope(functions, 0, lower, upper, solvers::not_a_number);
    const auto x = [from = lower, to = upper](int k) { return std::lerp(from, to, k / 20.0); };
    const auto height = [&](int k) { return height_of(envelope, x(k)); };
    CHECK(height(0) == near(std::pow(lower, 3)));
    CHECK(height(20) == near(std::pow(upper, 3)));
    for (int k = 1; k < 20; ++k) {
      CHECK(height(k) <= std::pow(x(k), 3) + 1e-10);
      CHECK(2 * height(k) <= height(k - 1) + height(k + 1) + 1e-10);
    }
  }
}

TEST_CASE("near where an integer is expected, chords join the whole numbers") {
  const Instance instance{1, 0, 20, {squares(1, 1)}};
  const solvers::Envelope envelope = *convex_envelope(solvers::Functions(instance), 0, 0, 20, 7.3);
  CHECK(height_of(envelope, 7.5) == near((49 + 64) / 2.0));
  CHECK(height_of(envelope, 15.5) == near(15.5 * 15.5));
}

TEST_CASE("a fixed charge is spread over its range, and vanishes if that has no end") {
  const double beside = std::nextafter(0.0, 1.0);
  Term off = solvers::linear_term(Indices::run(0, 1), 0);
  Term on = solvers::linear_term(Indices::run(0, 1), 3);
  std::tie(off.to, off.piece, on.from, on.offset, on.piece) = std::tuple(beside, true, beside, 500, true);
  const Instance instance{1, 0, infinity, {off, on}, 0, {}, {}, false, {}, {{0, 0, beside, false, true}}};
  const solvers::Functions functions(instance);
  const auto height = [&](double lower, double upper, double x) {
    return height_of(*convex_envelope(functions, 0, lower, upper, solvers::not_a_number), x);
  };
  CHECK(height(0, 100, 0) == 0);
  CHECK(height(0, 100, 10) == near(80));
  CHECK(height(0, infinity, 10) == near(30));
  CHECK(height(beside, 100, 0) == near(500));
}

TEST_CASE("only variables that are alike in every way are symmetric") {
  const Instance instance{4, 0, column_of({5, 5, 5, 6}), {squares(4, 1)}, 0, {row_of({1, 2, 1, 1}, 3, 3)}};
  const auto next = symmetry_chains(solvers::Functions(instance));
  CHECK(next == solvers::Vec<solvers::Index>{2, solvers::no_index, solvers::no_index, solvers::no_index});
}

}  // namespace
}  // namespace sep::test
