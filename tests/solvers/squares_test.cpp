#include "solvers/squares.hpp"

#include "sep/solvers/solve.hpp"
#include "support/helpers.hpp"

namespace sep::test {
namespace {

/// B'B, row by row, for a random B with that many rows and that share of its entries filled.
std::vector<double> gram_matrix(std::size_t size, std::size_t rank, double density, std::mt19937& random) {
  std::vector<double> matrix(size * size);
  std::vector<double> row(size);
  for (std::size_t r = 0; r < rank; ++r) {
    for (std::size_t j = 0; j < size; ++j) {
      const double unit = std::pow(10.0, static_cast<double>(j % 7) - 3);
      row[j] = std::uniform_real_distribution()(random) < density ? unit * std::normal_distribution()(random) : 0;
    }
    for (std::size_t k = 0; k < matrix.size(); ++k) matrix[k] += row[k / size] * row[k % size];
  }
  return matrix;
}

solvers::FormMatrix form_of(const std::vector<double>& matrix, solvers::Index size) {
  solvers::QuadraticForm form;
  for (solvers::Index k = 0; k < matrix.size(); ++k) form.add(k / size, k % size, matrix[k]);
  return solvers::FormMatrix(form);
}

TEST_CASE("the squares add up to the matrix, and are no more than its rank") {
  constexpr solvers::Index size = 40;
  std::mt19937 random(5);
  for (const auto& [rank, density] :
       {std::pair(60U, 1.0), {12U, 1.0}, {39U, 1.0}, {25U, 0.06}, {70U, 0.05}, {1U, 1.0}}) {
    std::vector<double> matrix = gram_matrix(size, rank, density, random);
    const solvers::FormMatrix form = form_of(matrix, size);
    const std::optional<solvers::Squares> squares = squares_of(form, 1);
    REQUIRE(squares);
    CHECK(!squares_of(form, -1));
    CHECK(squares->lines.size() <= rank);
    for (std::size_t k = 0; k < squares->lines.size(); ++k) {
      const solvers::Column line = dense_coefficients(squares->lines[k], size);
      for (std::size_t e = 0; e < matrix.size(); ++e)
        matrix[e] -= squares->weights[k] * line[e / size] * line[e % size];
    }
    double worst = 0;
    for (std::size_t e = 0; e < matrix.size(); ++e)
      worst = std::fmax(worst, std::abs(matrix[e]) / std::sqrt(form.diagonal[e / size] * form.diagonal[e % size]));
    CHECK(worst < 1e-11);
  }
}

TEST_CASE("a band stays a band") {
  solvers::QuadraticForm form;
  for (solvers::Index j = 0; j < 3000; ++j) {
    for (const auto& [first, second, value] : {std::tuple(j, j, 1), {j + 1, j + 1, 1}, {j, j + 1, -2}})
      form.add(first, second, value);
  }
  const std::optional<solvers::Squares> squares = squares_of(solvers::FormMatrix(form), 1);
  REQUIRE(squares);
  CHECK(squares->lines.size() == 3000);
  CHECK(std::ranges::all_of(squares->lines, [](const solvers::Row& line) { return line.variables.size() == 2; }));
}

TEST_CASE("a matrix that is not semidefinite gives its least eigenvalue, however slight") {
  for (const double excess : {1.0, 1e-4, 1e-9}) {
    const solvers::FormMatrix form = form_of({1, 1 + excess, 0, 1 + excess, 1, 0, 0, 0, 5}, 3);
    CHECK(!squares_of(form, 1));
    const solvers::Eigenpair pair = least_eigenpair(form, 1);
    CHECK(pair.value == near(-excess, 1e-5));
    CHECK(pair.vector[0] == near(-pair.vector[1], 1e-6));
  }
  CHECK(!squares_of(form_of({0, 1, 1, 9}, 2), 1));
}

TEST_CASE("a cost matrix, dense or sparse, leads to a planted optimum") {
  constexpr std::size_t size = 30;
  std::mt19937 random(2);
  for (const std::size_t rank : {40U, 10U}) {
    const std::vector<double> matrix = gram_matrix(size, rank, 0.5, random);
    // Every third variable is held at 0 by a slope of 1, and the row has the price 2.
    std::vector<double> slope(size);
    std::vector<std::size_t> rows, columns;
    double best = 0;
    const auto planted = [](std::size_t j) { return j % 3 == 0 ? 0.0 : 1.0; };
    for (std::size_t k = 0; k < matrix.size(); ++k) {
      rows.push_back(k / size);
      columns.push_back(k % size);
      slope[k / size] -= 2 * matrix[k] * planted(k % size);
      best += matrix[k] * planted(k / size) * planted(k % size);
    }
    for (std::size_t j = 0; j < size; ++j) best += (slope[j] += 3 - planted(j)) * planted(j);
    solvers::Problem problem(size);
    problem.set_bounds(std::vector(size, 0.0), std::vector(size, solvers::infinity));
    problem.set_linear_cost(slope);
    problem.add_row(std::vector(size, 1.0), 20, 20);
    rank > size ? problem.set_cost_matrix(matrix) : problem.set_cost_matrix(rows, columns, matrix);
    const solvers::Solution solution = solvers::solve(problem);
    REQUIRE(solution.status() == solvers::Status::optimal);
    CHECK(solution.x().size() == size);
    CHECK(solution.objective() == near(best));
    REQUIRE(solution.prices().size() == 1);
    CHECK(solution.prices()[0] == near(2, 1e-6));
  }
  solvers::Problem problem(2);
  CHECK_THROWS_WITH(problem.set_cost_matrix(std::vector{1.0, 2.0, 2.0, 1.0}),
                    "the cost matrix is not positive semidefinite: its least eigenvalue is -1");
}

}  // namespace
}  // namespace sep::test
