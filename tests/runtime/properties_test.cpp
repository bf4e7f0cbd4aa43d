#include <array>

#include "support/helpers.hpp"
#include "support/targets.hpp"

namespace sep::test {
namespace {

/// Strictly convex for u > 0, and one of each kind that the solvers tell apart.
constexpr std::array convex_shapes{"k*u^2",
                                   "u^(1 + k)",
                                   "(u - k)^4 + u^2",
                                   "exp(-k*u)",
                                   "-log(1 + k*u)",
                                   "u*log(u/k)",
                                   "k/u",
                                   "-u/(k + u)",
                                   "-sqrt(u)",
                                   "-tanh(u/(3 + k))",
                                   "log(k + exp(u))",
                                   "sqrt(k + u^2)",
                                   "u^2 + abs(u - k)",
                                   "max(u^2, 3*u - k + u^2/9)"};

/// A feasible model that can be written in any units and any order.
struct RandomModel {
  std::vector<std::string> shapes;
  std::vector<double> k, weight, tilt, inside;
  std::vector<std::vector<double>> rows;

  explicit RandomModel(unsigned seed) {
    Random random(seed);
    const auto n = static_cast<std::size_t>(random.whole(4, 9));
    for (std::size_t j = 0; j < n; ++j) shapes.emplace_back(random.pick(convex_shapes));
    k = random.reals(n, 0.5, 2);
    weight = random.reals(n, 0.5, 4);
    tilt = random.reals(n, -3, 3);
    inside = random.reals(n, 1, 2);
    for (int i = random.whole(1, 3); i > 0; --i) rows.push_back(random.reals(n, -1, 2));
  }

  [[nodiscard]] std::string text(double unit, double money, bool reversed) const {
    std::vector<std::string> costs;
    std::vector<std::string> statements;
    std::vector<double> sides(rows.size());
    std::vector<std::string> bodies(rows.size(), "0");
    for (std::size_t step = 0; step < k.size(); ++step) {
      const std::size_t j = reversed ? k.size() - 1 - step : step;
      const double own = j % 2 == 0 ? unit : 1;
      statements.push_back(
          fmt::format("var x{0} >= {1}, <= {2}; def f{0}(u, k) = {3}", j, 0.25 * own, 3 * own, shapes[j]));
      costs.push_back(
          fmt::format("{1}*f{0}(x{0}/{2}, {3}) + {4}*x{0}/{2}", j, money * weight[j], own, k[j], money * tilt[j]));
      for (std::size_t i = 0; i < rows.size(); ++i) {
        bodies[i] += fmt::format(" + {}*x{}/{}", rows[i][j], j, own);
        sides[i] += rows[i][j] * inside[j];
      }
    }
    std::string model = "minimize 0";
    for (const std::string& cost : costs) model += " + " + cost;
    for (std::size_t i = 0; i < rows.size(); ++i)
      statements.push_back(
          fmt::format("r{0}: {1}*({2}) {3} {1}*{4}", i, unit, bodies[i], i == 1 ? "<=" : "=", sides[i]));
    if (reversed) std::ranges::reverse(statements);
    for (const std::string& statement : statements) model += ";\n" + statement;
    return model;
  }
};

TEST_CASE("scaling or reordering a model changes nothing") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const RandomModel model(seed);
    const double unit = seed % 2 == 0 ? 1e-6 : 1e7;
    const double money = seed % 3 == 0 ? 1e-9 : 1e12;
    const Result plain = solve(model.text(1, 1, false));
    const Result other = solve(model.text(unit, money, true));
    INFO(model.text(unit, money, true), said(plain.diagnostics()), said(other.diagnostics()));
    REQUIRE(plain.status() == Status::optimal);
    REQUIRE(other.status() == Status::optimal);
    CHECK(other.form() == plain.form());
    CHECK(other.objective() == near(plain.objective() * money, 1e-9));
    for (std::size_t j = 0; j < model.k.size(); ++j) {
      const std::string name = fmt::format("x{}", j);
      CHECK(other.value(name).value() == near(plain.value(name).value() * (j % 2 == 0 ? unit : 1), 1e-8));
    }
    if (plain.diagnostics().empty())
      CHECK(other.price("r0").value() == near(plain.price("r0").value() * money / unit, 1e-7));
  }
}

TEST_CASE("a price is the change of the objective per unit of its constant") {
  for (const std::string row : {"x + 2*y = B", "B <= 2*x + 0.1*y", "-x - 0.5*y <= -B", "1 <= B - x - y",
                                "sqrt(x) + sqrt(y) >= B", "x^2 + y^2 <= B", "2*x >= B", "0 <= x + B <= y"}) {
    for (const std::string sense : {"minimize ", "maximize -"}) {
      const auto at = [&](double b) {
        return solve(fmt::format("param B = {}; {}((x - 1)^2 + (y - 2)^2 + x^4); c: {}", b, sense, row));
      };
      INFO(sense, row);
      const double moves_constant =
          row == "1 <= B - x - y" || row == "-x - 0.5*y <= -B" || row == "0 <= x + B <= y" ? -1 : 1;
      CHECK(at(2.5).price("c").value() != 0);
      CHECK(moves_constant * at(2.5).price("c").value() ==
            near((at(2.5001).objective() - at(2.4999).objective()) / 0.0002, 1e-6));
    }
  }
}

TEST_CASE("every vector target agrees with the scalar one") {
  std::vector<std::string> models{
      "var x[1..20011] >= 0, <= 9; minimize sum(j*(x[j] - log(j))^2 for j in 1..20011); sum(x) = 150000"};
  for (const char* shape : convex_shapes) {
    models.push_back(fmt::format(
        "def f(u, k) = {}; var x[1..37] >= 0.2, <= 4; minimize sum(f(x[j], 0.5 + j/30) for j in 1..37); sum(x) = 50",
        shape));
    models.push_back(models.back() + "; sum(j*x[j] for j in 1..37) = 900");
  }
  for (const std::string& model : models) {
    std::optional<Result> scalar;
    on_every_target([&] {
      const Result result = solve(model);
      INFO(model);
      REQUIRE(result.status() == Status::optimal);
      if (!scalar) scalar = result;
      CHECK(std::ranges::equal(result.values("x"), scalar->values("x"),
                               [](double a, double b) { return std::abs(a - b) < 1e-10; }));
    });
  }
}

TEST_CASE("small integer models agree with brute force") {
  for (unsigned seed = 0; seed < 80; ++seed) {
    Random random(seed);
    const std::vector<double> c = random.reals(3, -1, 7);
    const std::array a{seed % 2 == 0 ? 1 : random.whole(1, 5), seed % 2 == 0 ? 1 : random.whole(-3, 5), 1};
    const int side = random.whole(-1, 16);
    const bool equal = seed % 4 < 2;
    const double bend = seed % 3 == 0 ? -3 : 1;
    const int most = seed % 5 == 0 ? 5 : 12;
    double best = solvers::infinity;
    for (int code = 0; code < 7 * 7 * 7; ++code) {
      const std::array n{code % 7, code / 7 % 7, code / 49};
      const int total = a[0] * n[0] + a[1] * n[1] + a[2] * n[2];
      if (total > side || (equal && total < side) || n[0] + n[2] > most) continue;
      best = std::min(
          best, std::pow(n[0] - c[0], 2) + 2 * std::abs(n[1] - c[1]) + bend * std::sqrt(1 + std::pow(n[2] - c[2], 2)));
    }
    const std::string model = fmt::format(
        "var p, q, r >= 0, <= 6 integer; minimize (p - {})^2 + 2*abs(q - {}) + {}*sqrt(1 + (r - {})^2); {}*p + {}*q + "
        "r {} {}; {}",
        c[0], c[1], bend, c[2], a[0], a[1], equal ? "=" : "<=", side, most == 5 ? "p + r <= 5" : "");
    const Result result = solve(model, {}, {.gap = 0});
    INFO(model);
    REQUIRE(result.status() == (std::isinf(best) ? Status::infeasible : Status::optimal));
    if (std::isfinite(best)) CHECK(result.objective() == near(best));
  }
}

TEST_CASE("no point of a dense grid beats the answer to an S-curve model") {
  for (unsigned seed = 0; seed < 25; ++seed) {
    Random random(seed);
    const std::vector<double> top = random.reals(3, 2, 10);
    const std::vector<double> half = random.reals(3, 1, 6);
    const double power = random.real(1.2, 5);
    const double budget = random.real(2, 14);
    double best = 0;
    for (int i = 0; i <= 120; ++i) {
      for (int k = 0; i + k <= 120; ++k) {
        const std::array x{budget * i / 120, budget * k / 120, budget * (120 - i - k) / 120};
        best = std::max(best, top[0] / (1 + std::pow(half[0] / x[0], power)) +
                                  top[1] / (1 + std::exp(2 * (half[1] - x[1]))) +
                                  top[2] * x[2] * x[2] / (x[2] * x[2] + half[2]));
      }
    }
    const std::string model = fmt::format(
        "maximize {0}*x1^{6}/({3}^{6} + x1^{6}) + {1}/(1 + exp(2*({4} - x2))) + {2}*x3^2/(x3^2 + {5}); sum(x) = {7}; x "
        ">= 0",
        top[0], top[1], top[2], half[0], half[1], half[2], power, budget);
    const Result result = solve(model);
    INFO(model);
    REQUIRE(result.status() == Status::optimal);
    CHECK(result.objective() >= best * (1 - 1e-12));
    CHECK(result.objective() <= best * 1.01);
  }
}

}  // namespace
}  // namespace sep::test
