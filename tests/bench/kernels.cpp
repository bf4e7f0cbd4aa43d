// The parts of the benchmark that have to run inside one process: warm one-row solves beside their two yardsticks, and
// embedded re-solves. It prints `name value` lines for bench.py.
//
//   kernels knapsack N uniform|heavy|sorted
//   kernels resolve MODEL

#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <random>

#include <fstream>
#include <iomanip>
#include "sep/runtime/interpreter.hpp"
#include "sep/solvers/solve.hpp"

namespace {

using Numbers = std::vector<double>;

template <class Work>
double best_seconds(int runs, Work work) {
  double best = HUGE_VAL;
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

/// Minimise sum(weight*x^2 + slope*x) subject to sum(use*x) = total, within bounds.
struct Knapsack {
  Numbers weight, slope, use, lower, upper;
  double total = 0;

  Knapsack(std::size_t n, std::string_view kind) {
    std::mt19937_64 engine(1);
    std::uniform_real_distribution<double> uniform(10, 25);
    std::lognormal_distribution<double> heavy(2, 2);
    for (std::size_t j = 0; j < n; ++j) use.push_back(kind == "heavy" ? 1 + heavy(engine) : uniform(engine));
    if (kind == "sorted") std::ranges::sort(use);
    for (std::size_t j = 0; j < n; ++j) {
      weight.push_back(uniform(engine) / 2);
      slope.push_back(-uniform(engine));
      const auto [low, high] = std::minmax({uniform(engine), uniform(engine)});
      lower.push_back(low);
      upper.push_back(high);
      total += use[j] * (0.6 * low + 0.4 * high);
    }
  }

  /// One read of all the data.
  [[nodiscard]] double read() const {
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t j = 0; j < use.size(); ++j) sum += weight[j] + slope[j] + use[j] + lower[j] + upper[j];
    return sum;
  }

  double surplus(double price, Numbers& x) const {
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t j = 0; j < use.size(); ++j) {
      const double wanted = (price * use[j] - slope[j]) / (2 * weight[j]);
      const double low = lower[j];
      const double high = upper[j];
      const double raised = wanted < low ? low : wanted;
      x[j] = raised > high ? high : raised;
      sum += use[j] * x[j];
    }
    return sum - total;
  }

  /// The baseline: bracket the price by doubling, then regula falsi with the Anderson-Bjorck weighting.
  double secant_price(Numbers& x) const {
    std::pair<double, double> kept{0, surplus(0, x)};
    const double way = kept.second < 0 ? 1 : -1;
    std::pair<double, double> last{8 * way, surplus(8 * way, x)};
    while (last.second * way < 0) {
      kept = last;
      last = {3 * last.first, surplus(3 * last.first, x)};
    }
    while (std::abs(last.second) > 1e-12 * total) {
      const double price = (kept.first * last.second - last.first * kept.second) / (last.second - kept.second);
      const double value = surplus(price, x);
      const double factor = 1 - value / last.second;
      kept = value * last.second < 0 ? last : std::pair(kept.first, kept.second * (factor > 0 ? factor : 0.5));
      last = {price, value};
    }
    return last.first;
  }
};

int time_knapsack(std::size_t n, std::string_view kind) {
  // Warm means that sep, like the baseline, writes its answer to pages that the process already has.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  const Knapsack data(n, kind);
  sep::solvers::Problem problem(n);
  problem.set_bounds(data.lower, data.upper);
  problem.set_quadratic_cost(data.weight);
  problem.set_linear_cost(data.slope);
  problem.add_row(data.use, data.total, data.total);
  const int runs = n > 10'000'000 ? 2 : 9;
  Numbers x(n);
  volatile double price = 0;
  std::cout << "read " << best_seconds(runs, [&] { price = data.read(); }) << '\n';
  std::cout << "secant " << best_seconds(runs, [&] { price = data.secant_price(x); }) << '\n';
  double solve = HUGE_VAL;
  double check = HUGE_VAL;
  for (int run = 0; run < runs; ++run) {
    const auto solution = sep::solvers::solve(problem, {.threads = 1});
    if (solution.status() != sep::solvers::Status::optimal || std::abs(solution.prices()[0] / price - 1) > 1e-9)
      return 1;
    solve = std::min(solve, solution.solve_seconds());
    check = std::min(check, solution.check_seconds());
  }
  std::cout << "solve " << solve << "\ncheck " << check << '\n';
  return 0;
}

int time_resolve(const std::string& path) {
  constexpr int rounds = 2000;
  sep::runtime::Interpreter model;
  bool optimal = model.load_file(path).ok();
  const double seconds = best_seconds(20, [&] {
    for (int round = 0; round < rounds; ++round) {
      model.set_parameter("B", 70 + round % 5);
      optimal = model.solve().status() == sep::runtime::Status::optimal && optimal;
    }
  });
  std::cout << "resolve " << seconds / rounds << '\n';
  return optimal ? 0 : 1;
}

/// A quadratic program as bench.py writes it: each array is its length and then its values, all as doubles.
struct Program {
  Numbers lower, upper, slope, least, most, values, matrix;
  std::vector<std::size_t> starts, variables, matrix_rows, matrix_columns;

  explicit Program(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    const auto next = [&] {
      double size = 0;
      file.read(reinterpret_cast<char*>(&size), sizeof size);
      Numbers numbers(static_cast<std::size_t>(size));
      file.read(reinterpret_cast<char*>(numbers.data()), static_cast<std::streamsize>(numbers.size() * sizeof size));
      return numbers;
    };
    for (Numbers* numbers : {&lower, &upper, &slope, &least, &most, &values, &matrix}) *numbers = next();
    for (std::vector<std::size_t>* positions : {&starts, &variables, &matrix_rows, &matrix_columns}) {
      for (const double position : next()) positions->push_back(static_cast<std::size_t>(position));
    }
  }

  [[nodiscard]] sep::solvers::Solution solve() const {
    sep::solvers::Problem problem(lower.size());
    problem.set_bounds(lower, upper);
    problem.set_linear_cost(slope);
    matrix_rows.empty() ? problem.set_cost_matrix(matrix)
                        : problem.set_cost_matrix(matrix_rows, matrix_columns, matrix);
    for (std::size_t i = 0; i < least.size(); ++i) {
      const std::size_t count = starts[i + 1] - starts[i];
      problem.add_row(std::span(variables).subspan(starts[i], count), std::span(values).subspan(starts[i], count),
                      least[i], most[i]);
    }
    return sep::solvers::solve(problem, {.threads = 1});
  }
};

int time_program(const std::string& path, int runs) {
  const Program program(path);
  double objective = NAN;
  const double seconds = best_seconds(runs, [&] {
    const sep::solvers::Solution solution = program.solve();
    objective = solution.status() == sep::solvers::Status::optimal ? solution.objective() : NAN;
  });
  std::cout << std::setprecision(15) << "solve " << seconds << "\nobjective " << objective << '\n';
  return std::isnan(objective) ? 1 : 0;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 3 && words[0] == "knapsack") return time_knapsack(std::stoul(words[1]), words[2]);
  if (words.size() == 3 && words[0] == "program") return time_program(words[1], std::stoi(words[2]));
  return words.size() == 2 && words[0] == "resolve" ? time_resolve(words[1]) : 2;
}
