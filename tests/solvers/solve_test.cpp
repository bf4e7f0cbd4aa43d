#include "sep/solvers/solve.hpp"

#include <array>
#include <numeric>

#include "support/helpers.hpp"
#include "support/targets.hpp"

namespace sep::test {
namespace {

using solvers::infinity;
using solvers::Problem;
using solvers::Solution;
using Numbers = std::vector<double>;

/// A problem built backwards from its optimum and its prices.
struct Planted {
  Problem problem;
  Numbers x, prices;

  /// Each variable is in `per_column` rows. A share of those on a bound has a straight cost.
  Planted(unsigned seed, std::size_t n, std::size_t m, std::size_t per_column, double straight_share)
      : problem(n), x(n) {
    Random random(seed);
    prices = random.reals(m, -2, 2);
    Numbers weight = random.reals(n, 0.5, 5);
    Numbers slope(n);
    std::vector<std::vector<std::size_t>> members(m);
    std::vector<Numbers> coefficients(m);
    Numbers sides(m);
    for (std::size_t j = 0; j < n; ++j) {
      const int place = j < 2 * m ? 0 : random.whole(-1, 1);
      x[j] = place == 0 ? random.real(1.1, 2.9) : 2 + place;
      if (place != 0 && random.real(0, 1) < straight_share) weight[j] = 0;
      slope[j] = -2 * weight[j] * x[j] - place * random.real(0.1, 2);
      for (std::size_t k = 0, i = j % m; k < per_column;
           ++k, i = (i + (per_column < m ? static_cast<std::size_t>(random.whole(1, 20)) : 1)) % m) {
        members[i].push_back(j);
        coefficients[i].push_back(random.real(-1, 2));
        slope[j] += prices[i] * coefficients[i].back();
        sides[i] += coefficients[i].back() * x[j];
      }
    }
    problem.set_bounds(Numbers(n, 1), Numbers(n, 3));
    problem.set_quadratic_cost(weight);
    problem.set_linear_cost(slope);
    for (std::size_t i = 0; i < m; ++i)
      problem.add_row(members[i], coefficients[i], sides[i], i % 2 == 1 && prices[i] > 0 ? infinity : sides[i]);
  }

  void check(const Solution& solution, std::string_view method) const {
    REQUIRE(solution.status() == solvers::Status::optimal);
    CHECK(solution.method().starts_with(method));
    const auto agrees = [](double got, double wanted) {
      return wanted == 1 || wanted == 3 ? got == wanted : std::abs(got - wanted) < 1e-8;
    };
    CHECK(std::ranges::equal(solution.x(), x, agrees));
    CHECK(std::ranges::equal(solution.prices(), prices, agrees));
  }
};

TEST_CASE("each method finds a planted optimum, with exact bounds, on every vector target") {
  struct Shape {
    std::size_t n, m, per_column;
    double straight_share;
    std::string_view method;
  };
  for (const Shape& shape :
       {Shape{9, 1, 1, 0, "one-row"}, Shape{300, 1, 1, 0.5, "one-row"}, Shape{30'003, 1, 1, 0.2, "one-row"},
        Shape{1003, 5, 5, 0, "dual Newton"}, Shape{403, 35, 35, 0, "dual Newton"}, Shape{200, 6, 6, 0, "dual Newton"},
        Shape{400, 80, 3, 0, "dual Newton"}, Shape{3000, 250, 3, 0, "dual Newton"}, Shape{60, 5, 5, 0.5, "interior"},
        Shape{400, 80, 3, 1, "interior"}}) {
    for (unsigned seed = 0; seed < 3; ++seed) {
      INFO(shape.n, " by ", shape.m, ", seed ", seed);
      const Planted planted(seed, shape.n, shape.m, shape.per_column, shape.straight_share);
      on_every_target([&] { planted.check(solvers::solve(planted.problem), shape.method); });
    }
  }
}

TEST_CASE("sifting gives a large row its exact price, so that one more pass ends the search") {
  constexpr std::size_t n = 33'333;
  for (const double tail : {0.0, 1.0, 2.0}) {
    Random random(7);
    Numbers use = random.reals(n, 1e-3, 1);
    for (double& coefficient : use) coefficient = std::pow(coefficient, -tail);
    Problem problem(n);
    problem.set_bounds(Numbers(n, 0), random.reals(n, 1, 2));
    problem.set_quadratic_cost(random.reals(n, 1, 9), random.reals(n, -1, 1));
    const double total = 0.6 * std::accumulate(use.begin(), use.end(), 0.0);
    problem.add_row(use, total, total);
    const Solution widest = solvers::solve(problem);
    on_every_target([&] {
      const Solution solution = solvers::solve(problem);
      REQUIRE(solution.status() == solvers::Status::optimal);
      CHECK(solution.steps() == 1);
      CHECK(solution.prices()[0] == near(widest.prices()[0], 1e-13));
    });
  }
}

TEST_CASE("a few dense rows take a few Newton steps, which needs their Hessian to be right") {
  for (const std::size_t rows : {7U, 33U}) {
    const Planted planted(4, 2003, rows, rows, 0);
    on_every_target([&] { CHECK(solvers::solve(planted.problem).steps() <= 7); });
  }
}

TEST_CASE("threads do not change a bit") {
  for (const std::size_t rows : {1U, 2U}) {
    const Planted planted(1, 70'000, rows, rows, 0);
    const Solution one = solvers::solve(planted.problem, {.threads = 1});
    const Solution three = solvers::solve(planted.problem, {.threads = 3});
    CHECK(std::ranges::equal(one.x(), three.x()));
    CHECK(one.objective() == three.objective());
  }
}

TEST_CASE("a warm start from the answer needs no search") {
  const Planted planted(2, 200, 6, 6, 0);
  const Solution cold = solvers::solve(planted.problem);
  CHECK(cold.steps() >= 2);
  CHECK(solvers::solve(planted.problem, {}, cold.prices()).steps() <= 1);
}

TEST_CASE("the caller's own cost is asked only within the bounds") {
  Problem problem(3);
  problem.set_bounds(Numbers{1, 1, 1}, Numbers{9, 9, 4});
  bool strayed = false;
  problem.set_cost([&](std::size_t j, double x) {
    strayed = strayed || x < 1 || x > (j == 2 ? 4 : 9);
    const auto k = static_cast<double>((j + 1) * (j + 1));
    return solvers::Derivatives{k / x, -k / x / x, 2 * k / x / x / x};
  });
  problem.add_row(Numbers{1, 1, 1}, 10, 10);
  const Solution solution = solvers::solve(problem);
  CHECK(solution.x()[0] == near(2));
  CHECK(solution.x()[2] == 4);
  CHECK(solution.prices()[0] == near(-0.25));
  CHECK(!strayed);
}

TEST_CASE("infeasible and unbounded problems come with their proof") {
  Problem problem(2);
  problem.set_linear_cost(Numbers{-1, 0});
  problem.add_row(Numbers{1, -2}, 0, 0);
  const Solution ray = solvers::solve(problem);
  REQUIRE(ray.status() == solvers::Status::unbounded);
  CHECK(ray.proof()[0] > 0);
  CHECK(ray.proof()[0] == near(2 * ray.proof()[1]));
  problem.add_row(Numbers{3, -6}, 1, infinity);
  const Solution conflict = solvers::solve(problem);
  REQUIRE(conflict.status() == solvers::Status::infeasible);
  CHECK(conflict.proof()[0] == near(-3 * conflict.proof()[1]));
}

TEST_CASE("a caller's mistake throws, and changes nothing") {
  Problem problem(2);
  CHECK_THROWS_AS(problem.set_bounds(Numbers{0, 0}, Numbers{1}), std::invalid_argument);
  CHECK_THROWS_AS(problem.set_quadratic_cost(Numbers{1, -1}), std::invalid_argument);
  CHECK_THROWS_AS(problem.add_row(Numbers{1, std::nan("")}, 0, 0), std::invalid_argument);
  CHECK_THROWS_AS(problem.add_row(std::vector<std::size_t>{1, 1}, Numbers{1, 1}, 0, 0), std::invalid_argument);
  CHECK_THROWS_AS(static_cast<void>(solvers::solve(problem, {.time_limit = -1})), std::invalid_argument);
  CHECK(problem.rows() == 0);
}

TEST_CASE("cancelling or a time limit stops a solve") {
  const Planted planted(3, 400, 80, 3, 1);
  CHECK(solvers::solve(planted.problem, {.time_limit = 0}).status() == solvers::Status::stopped);
  std::atomic<bool> cancel = false;
  const Solution solution = solvers::solve(
      planted.problem,
      {.cancel = &cancel, .progress = [&](const solvers::Progress& progress) { cancel = progress.steps >= 2; }});
  CHECK(solution.status() == solvers::Status::stopped);
  CHECK(solution.x().size() == 400);
}

TEST_CASE("long chains of nearly dependent rows are solved to the last digits") {
  // The closest convex sequence to a concave one is its least-squares line, here the mean, by symmetry.
  constexpr std::size_t n = 1501;
  Numbers target(n);
  for (std::size_t j = 0; j < n; ++j) target[j] = std::sin(3.141592653589793 * static_cast<double>(j) / (n - 1));
  Problem problem(n);
  problem.set_quadratic_cost(Numbers(n, 1), target);
  for (std::size_t j = 2; j < n; ++j) problem.add_row(std::array{j - 2, j - 1, j}, Numbers{1, -2, 1}, 0, infinity);
  const Solution solution = solvers::solve(problem);
  REQUIRE(solution.status() == solvers::Status::optimal);
  CHECK(solution.x()[0] == near(std::accumulate(target.begin(), target.end(), 0.0) / n, 1e-8));
}

}  // namespace
}  // namespace sep::test
