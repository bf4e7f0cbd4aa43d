#include "presolve/presolve.hpp"
#include "check/certificate.hpp"
#include "diagnose/facial_reduction.hpp"
#include "methods/one_row/one_row.hpp"
#include "presolve/boxing.hpp"
#include "presolve/recentring.hpp"
#include "presolve/snap.hpp"
#include "support/instances.hpp"

namespace sep::test {
namespace {

/// |x0 - 2| + (x1 - 1)^2, with x0 + x1 = 6.
Instance with_a_kink() {
  const Term kink{Indices::repeat(0, 2),
                  solvers::quadratic_curves(0, 0),
                  column_of({-1, 1}),
                  column_of({2, -2}),
                  column_of({-infinity, 2}),
                  column_of({2, infinity}),
                  true};
  const Term square{Indices::run(1, 1), solvers::quadratic_curves(1, 1)};
  return {2, 0, 10, {kink, square}, 0, {row_of({1, 1}, 6, 6)}};
}

/// The objective and each row's distance from its lower side stay, and undoing leads back.
void check_round_trip(const Instance& original, const solvers::Transformation& change, const Doubles& x) {
  const Instance& changed = change.instance();
  const Point there = change.apply({x});
  CHECK(objective_of(changed, there.x) == near(objective_of(original, x)));
  for (std::size_t i = 0; i < changed.rows.size(); ++i) {
    CHECK(activity_of(changed.rows[i], there.x).above(changed.rows[i].lower) ==
          near(activity_of(original.rows[i], x).above(original.rows[i].lower)));
  }
  CHECK(change.undo(there).x == x);
}

TEST_CASE("splitting at kinks keeps every value, and gives back the kink exactly") {
  const Instance original = with_a_kink();
  const solvers::KinkSplitting splitting(original);
  CHECK(splitting.instance().size == 3);
  CHECK(!splitting.instance().has_pieces());
  for (const double x : {0.0, 1.5, 2.0, 7.25, 10.0}) check_round_trip(original, splitting, {x, 3});
  CHECK(splitting.undo_ray({0, 1, -1}) == Doubles{1, -1});
}

TEST_CASE("parallel rows become one, and the price goes back to the row that binds") {
  const Instance original{2,
                          0,
                          10,
                          {squares(2, 1)},
                          0,
                          {row_of({1, 1}, 1, infinity), row_of({-2, -2}, -infinity, -8),
                           row_of({1, -1}, -infinity, infinity), row_of({3, 3}, 0, 27)}};
  const solvers::RowReduction reduction(original);
  REQUIRE(reduction.instance().rows.size() == 1);
  CHECK(reduction.instance().rows[0].lower == 4);
  CHECK(reduction.instance().rows[0].upper == 9);
  const Point restored = reduction.undo({{2, 2}, {4}});
  CHECK(restored.prices == Doubles{0, -2, 0, 0});
  CHECK(assess(original, restored.x, restored.prices).holds());
  CHECK(reduction.apply(restored).prices == Doubles{4});
  CHECK(reduction.undo({{}, {-6}}).prices == Doubles{0, 0, 0, -2});
}

TEST_CASE("parallel rows that conflict stay apart") {
  const Instance original{2, 0, 10, {squares(2, 1)}, 0, {row_of({1, 1}, 5, infinity), row_of({2, 2}, -infinity, 8)}};
  CHECK(solvers::RowReduction(original).instance().rows.size() == 2);
}

TEST_CASE("recentring measures a variable from its bend, and keeps a bound exact") {
  const Term decay{Indices::run(0, 2), solvers::convex_curves(applied("exp", line(-4, 8104)), 0.1, 3000), 1};
  const Instance original{2, 0.1, 3000, {decay}, 0, {row_of({1, 2}, 6000, infinity)}};
  const solvers::Recentring centred(original);
  CHECK(centred.apply({{2026, 2026.25}}).x == Doubles{0, 1});
  check_round_trip(original, centred, {2025.5, 2027});
  CHECK(centred.undo({{centred.instance().lower[0], centred.instance().upper[1]}}).x == Doubles{0.1, 3000});
  CHECK(centred.undo_ray({4, -8}) == Doubles{1, -2});
}

TEST_CASE("a box draws in the bounds of curved variables most") {
  const Instance original{2, column_of({-infinity, 1}), 1e9, {squares(2, column_of({1, 0}))}};
  const solvers::Boxing box(original, 8);
  CHECK(box.instance().lower.expand(2) == Doubles{-8, 1});
  CHECK(box.instance().upper.expand(2) == Doubles{8, 512});
  CHECK(box.undo(box.apply({{20, 20}})).x == Doubles{8, 20});
  CHECK(solvers::Boxing(box.instance(), 8).is_identity());
}

TEST_CASE("a row that leaves no room fixes its variables, and gets no price") {
  Instance original{2, -5, 5, {solvers::linear_term(Indices::run(0, 2), 1)}, 0, {row_of({1, 1}, 0, infinity), {}}};
  original.rows[1] = {{}, 0, -infinity, 0, {squares(1, 1, 3)}};
  const std::optional<solvers::Forcing> forcing = reduce_face_of_row(original);
  REQUIRE(forcing.has_value());
  CHECK(forcing->apply({{0, 0}}).x == Doubles{3, 0});
  const Doubles prices = forcing->undo({{}, {1, 0}}).prices;
  CHECK(prices[0] == 1);
  CHECK(std::isnan(prices[1]));
}

TEST_CASE("the presolve stage undoes its transformations in reverse") {
  Instance original = with_a_kink();
  original.rows.push_back(row_of({2, 2}, -infinity, 40));
  const solvers::Presolve presolve(original);
  REQUIRE(presolve.instance().rows.size() == 1);
  const Point point = presolve.undo(solve_one_row(presolve.instance(), 0, unlimited()));
  check_values(point.x, {4.5, 1.5});
  check_values(point.prices, {1, 0});
}

TEST_CASE("only a value that rounding keeps off its bound is put on it") {
  const Instance instance{3, 1, 9, {solvers::linear_term(Indices::run(0, 3), 1)}, 0, {row_of({1, 1, 1}, 7, 7)}};
  Doubles x{std::nextafter(1.0, 2.0), 1 + 1e-12, 5};
  CHECK(snap_to_bounds(instance, x));
  CHECK(x == Doubles{1, 1 + 1e-12, 5});
}

}  // namespace
}  // namespace sep::test
