#include <numeric>

#include "base/highs.hpp"
#include "check/incumbent.hpp"
#include "convex/convex.hpp"
#include "diagnose/greatest_activity.hpp"
#include "diagnose/unbounded.hpp"
#include "methods/active_set/active_set.hpp"
#include "methods/blocks/blocks.hpp"
#include "methods/corner/corner.hpp"
#include "methods/dual_newton/dual_newton.hpp"
#include "methods/interior/interior.hpp"
#include "methods/one_row/one_row.hpp"
#include "methods/simplex/refined.hpp"
#include "methods/simplex/repricing.hpp"
#include "methods/simplex/simplex.hpp"
#include "solvers/analysis.hpp"
#include "support/instances.hpp"

namespace sep::test {
namespace {

/// x0^2 + x1^2 + x2^2, with x0 + x1 + x2 = 9, x0 - x1 >= 1 and x2 <= 2.
Instance three_squares() {
  return {3, 0, column_of({9, 9, 2}), {squares(3, 1)}, 0, {row_of({1, 1, 1}, 9, 9), row_of({1, -1, 0}, 1, infinity)}};
}

void check_three_squares(const Point& point) {
  check_values(point.x, {4, 3, 2});
  check_values(point.prices, {7, 1});
  CHECK(point.x[2] == 2);
}

/// The first point of a method that the certificate takes.
template <class Run>
Point certified_by(const Instance& instance, Run run) {
  solvers::Incumbent incumbent(instance, 1);
  run([&](Point point) { return incumbent.offer(std::move(point)); });
  REQUIRE(incumbent.best().status == solvers::Status::optimal);
  return incumbent.take();
}

solvers::Answer by_simplex(const Instance& instance) {
  solvers::Answer answer;
  solve_simplex(instance, unlimited(), [&](solvers::Answer found) {
    answer = std::move(found);
    return true;
  });
  return answer;
}

TEST_CASE("the corner applies only to rising costs under one power row") {
  Instance instance{2, column_of({1, 2}), 9, {squares(2, 1)}, 0, {{{}, 0, -infinity, 50, {squares(2, 3)}}}};
  REQUIRE(check_corner(instance).all());
  CHECK(solve_corner(instance).x == Doubles{1, 2});
  instance.costs = {squares(2, 1, 1.5)};
  CHECK(!check_corner(instance).rising_costs);
  instance.rows[0].terms = {squares(2, 3, -1)};
  CHECK(!check_corner(instance).row_is_one_power);
}

TEST_CASE("the active-set method finds the nearest point of a polygon with many sides") {
  // Tangents to the unit circle. (3, 4) is nearest to the one that touches at (0.6, 0.8).
  Instance instance{2, -infinity, infinity, {squares(2, 1, column_of({3, 4}))}};
  for (int k = 0; k < 200; ++k) {
    const double angle = std::atan2(4, 3) + 0.03 * (k - 77);
    instance.rows.push_back(row_of({(1 + k) * std::cos(angle), (1 + k) * std::sin(angle)}, -infinity, 1 + k));
  }
  REQUIRE(suits_active_set(instance));
  const auto solve = [&](const solvers::Accept& accept) { accept(solve_active_set(instance, unlimited())); };
  const Point touching = certified_by(instance, solve);
  check_values(touching.x, {0.6, 0.8});
  CHECK(touching.prices[77] == near(-8.0 / 78));
  instance.upper = column_of({0.5, 9});
  CHECK(certified_by(instance, solve).x[0] == 0.5);
  instance.lower = column_of({0, 2});
  CHECK(solve_active_set(instance, unlimited()).x.empty());
}

TEST_CASE("refinement finds a value far below the tolerances of HiGHS" *
          doctest::skip(solvers::highs_library() == nullptr)) {
  // Three of x0 leave 1e-11 of the first row, which only the dear x1 can fill.
  const Instance instance{2,
                          0,
                          column_of({3, 9}),
                          {{Indices::run(0, 2), solvers::quadratic_curves(0, 0), column_of({1, 1e6})}},
                          0,
                          {row_of({0.33333333333, 1}, 1, 1), row_of({1, 1}, -infinity, 5)}};
  const Point point =
      certified_by(instance, [&](const solvers::Accept& accept) { solve_refined(instance, unlimited(), accept); });
  CHECK(point.x[0] == 3);
  CHECK(point.x[1] * 1e11 == near(1, 1e-4));
}

TEST_CASE("the one-row search solves a linear row, a curved row, and a tie") {
  const Point linear =
      solve_one_row({2, 0, 9, {squares(2, column_of({1, 2}))}, 0, {row_of({1, 1}, 9, 9)}}, 0, unlimited());
  check_values(linear.x, {6, 3});
  check_values(linear.prices, {12});
  const Term gains = solvers::linear_term(Indices::run(0, 2), column_of({-3, -4}));
  const Point curved = solve_one_row({2, -9, 9, {gains}, 0, {{{}, 0, -infinity, 25, {squares(2, 1)}}}}, 0, unlimited());
  check_values(curved.x, {3, 4});
  check_values(curved.prices, {-0.5});
  const Point tied = solve_one_row({2, 0, column_of({2, 6}), {gains}, 0, {row_of({3, 4}, 15, 15)}}, 0, unlimited());
  check_values(tied.x, {1, 3});
}

TEST_CASE("dual Newton, its proximal form and each interior-point effort reach the same optimum") {
  const Instance instance = three_squares();
  check_three_squares(solve_dual_newton(instance, {}, unlimited()));
  check_values(certified_by(instance, [&](auto accept) { solve_proximal(instance, unlimited(), accept); }).x, {4, 3, 2},
               1e-8);
  for (const solvers::Effort effort : {solvers::Effort::usual, solvers::Effort::precise, solvers::Effort::rescaled})
    check_three_squares(
        certified_by(instance, [&](auto accept) { solve_interior(instance, effort, unlimited(), accept); }));
  check_values(prices_at(instance, {4, 3, 2}, unlimited()), {7, 1});
}

TEST_CASE("the interior-point method asks about feasibility only when the prices run off") {
  const auto asks = [](double total) {
    Instance instance = three_squares();
    instance.rows[0].lower = instance.rows[0].upper = total;
    bool asked = false;
    solve_interior(
        instance, solvers::Effort::usual, unlimited(), [](const Point&) { return true; }, [&] { return asked = true; });
    return asked;
  };
  CHECK(!asks(9));
  CHECK(asks(25));
}

TEST_CASE("the simplex method gives a vertex, Farkas weights or a ray") {
  Instance instance{2,        0,
                    infinity, {solvers::linear_term(Indices::run(0, 2), column_of({-3, -2}))},
                    0,        {row_of({1, 1}, -infinity, 4), row_of({1, -1}, -infinity, 2)}};
  CHECK(by_simplex(instance).x == Doubles{3, 1});
  CHECK(by_simplex(instance).prices == Doubles{-2.5, -0.5});
  instance.rows[1] = row_of({1, 2}, 9, infinity);
  CHECK(greatest_activity(instance, by_simplex(instance).proof).falls_short());
  instance.rows.erase(instance.rows.begin());
  CHECK(verdict_from_ray(instance, by_simplex(instance).proof).has_value());
}

TEST_CASE("the simplex method gets past a vertex at which hundreds of rows meet") {
  // Every row but the last passes through 0, and holds at the all-ones point.
  constexpr std::size_t n = 25;
  Random random(3);
  Instance instance{n, 0, infinity, {solvers::linear_term(Indices::run(0, n), 1)}};
  for (int i = 0; i < 200; ++i) {
    const Doubles numbers = solvers::tabulate(n, [&](std::size_t) { return 1.0 * random.whole(-9, 9); }).expand(n);
    const bool rises = std::reduce(numbers.begin(), numbers.end()) >= 0;
    instance.rows.push_back({Indices::run(0, n), Column(numbers), rises ? 0 : -infinity, rises ? infinity : 0});
  }
  instance.rows.push_back({Indices::run(0, 1), 1, 1, infinity});
  const solvers::Answer answer = by_simplex(instance);
  CHECK(assess(instance, answer.x, answer.prices).holds());
}

TEST_CASE("a conflict is shrunk to the rows that it needs, and each repair is the least") {
  Instance instance{2,
                    0,
                    infinity,
                    {squares(2, 1)},
                    0,
                    {row_of({1, 2}, 1, infinity),
                     row_of({1, 1}, 2, infinity),
                     row_of({1, -1}, -7, 7),
                     {{}, 0, -infinity, 1, {squares(2, 1)}}}};
  const solvers::Answer answer = solve_convex(instance, {}, unlimited());
  REQUIRE(answer.status == solvers::Status::infeasible);
  CHECK(answer.conflict.rows == std::vector<solvers::Index>{1, 3});
  CHECK(answer.conflict.minimal);
  CHECK(least_repair(instance, answer, 1, unlimited()).amount == near(2 - std::sqrt(2)));
  CHECK(least_repair(instance, answer, 3, unlimited()).amount == near(1));
}

TEST_CASE("the proximal method certifies blocks that are all tied") {
  constexpr std::size_t users = 40;
  Instance instance{3 * users, 0, infinity, {solvers::linear_term(Indices::run(0, 3 * users), -1)}};
  for (std::size_t u = 0; u < users; ++u) instance.rows.push_back({Indices::run(3 * u, 3), 1, -infinity, 1});
  for (std::size_t c = 0; c < 3; ++c)
    instance.rows.push_back(
        {solvers::where(instance.size, [&](std::size_t j) { return j % 3 == c; }), 1, -infinity, 7});
  solvers::Incumbent incumbent(instance, 1);
  CHECK(solve_tied_blocks(instance, *find_blocks(instance, true), {}, unlimited(),
                          [&](Point point) { return incumbent.offer(std::move(point)); }));
  CHECK(incumbent.best().objective == near(-21));
}

TEST_CASE("the strategy records each step that it tried, and why it ended") {
  Instance instance = three_squares();
  const std::vector<solvers::Attempt> direct = solve_convex(instance, {}, unlimited()).attempts;
  REQUIRE(direct.size() == 1);
  CHECK(direct[0].name == "dual Newton");
  CHECK(direct[0].ending == solvers::Ending::certified);
  CHECK(direct[0].error <= solvers::certified_within);

  instance.rows[0].lower = instance.rows[0].upper = 25;
  const std::vector<solvers::Attempt> refuted = solve_convex(instance, {}, unlimited()).attempts;
  REQUIRE(refuted.size() == 2);
  CHECK(refuted[0].ending == solvers::Ending::uncertified);
  CHECK(refuted[1].name == "each row alone");
  CHECK(refuted[1].ending == solvers::Ending::proved);
}

}  // namespace
}  // namespace sep::test
