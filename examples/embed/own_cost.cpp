// sep::solvers alone: arrays in, arrays out, with the cost given as a function.
#include <array>
#include <cmath>
#include <iostream>
#include <sep/solvers/solve.hpp>

int main() {
  using namespace sep::solvers;
  const std::array centre{1.0, 2.0, 6.0};
  Problem problem(3);
  problem.set_bounds(std::array{0.0, 0.0, 0.0}, std::array{9.0, 9.0, 5.0});
  problem.set_cost([&](std::size_t j, double x) {
    const double u = x - centre.at(j);
    return Derivatives{std::cosh(u), std::sinh(u), std::cosh(u)};
  });
  problem.add_row(std::array{1.0, 1.0, 1.0}, 10, 10);

  const Solution solution = solve(problem);
  for (const double x : solution.x()) std::cout << x << ' ';
  std::cout << "at price " << solution.prices()[0] << '\n';
  return solution.status() == Status::optimal ? 0 : 1;
}
