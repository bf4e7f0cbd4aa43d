#include "check/certificate.hpp"

#include "convex/convex.hpp"
#include "diagnose/greatest_activity.hpp"
#include "diagnose/unbounded.hpp"
#include "function/curves/family.hpp"
#include "function/curves/quadratic.hpp"
#include "support/helpers.hpp"
#include "support/instances.hpp"
#include "support/targets.hpp"

namespace sep::test {
namespace {

using solvers::assess;
/// money*((x0/unit)^2 + 2*(x1/unit)^2) with x0 + x1 = 9*unit and x0 <= 8*unit. At unit 1: x = (6, 3), price 12.
Instance two_plants(double unit = 1, double money = 1) {
  const Column weight(Doubles{money / unit / unit, 2 * money / unit / unit});
  return {2,
          0,
          Column(Doubles{8 * unit, infinity}),
          {{Indices::run(0, 2), std::make_shared<solvers::Quadratic>(weight, 0)}},
          0,
          {{Indices::run(0, 2), 1, 9 * unit, 9 * unit}}};
}

TEST_CASE("the certificate's verdict does not depend on units") {
  for (const double unit : {1e-30, 1.0, 1e30}) {
    for (const double money : {1e-30, 1e30}) {
      const Instance instance = two_plants(unit, money);
      const Doubles price{12 * money / unit};
      CHECK(assess(instance, Doubles{6 * unit, 3 * unit}, price).holds());
      CHECK(assess(instance, Doubles{6.000001 * unit, 2.999999 * unit}, price).certificate.dual > 1e-8);
      CHECK(assess(instance, Doubles{6 * unit, 3.000001 * unit}, price).certificate.primal > 1e-8);
    }
  }
}

TEST_CASE("the certificate rejects a broken bound, a NaN and a price of the wrong sign") {
  Instance instance = two_plants();
  CHECK(!assess(instance, Doubles{9, 0}, Doubles{18}).holds());
  CHECK(!assess(instance, Doubles{6, std::nan("")}, Doubles{12}).holds());
  CHECK(!assess(instance, Doubles{6, 3}, Doubles{std::nan("")}).holds());
  instance.rows[0].lower = -infinity;
  CHECK(!assess(instance, Doubles{6, 3}, Doubles{12}).holds());
  CHECK(assess(instance, Doubles{0, 0}, Doubles{0}).holds());
}

TEST_CASE("the gap sees a price on a row that does not bind") {
  Instance instance = two_plants();
  instance.rows[0] = {Indices::run(0, 2), 1, 8, infinity};
  const solvers::Certificate certificate = assess(instance, Doubles{6, 3}, Doubles{12}).certificate;
  CHECK(certificate.primal + certificate.dual == 0);
  CHECK(certificate.gap >= 12.0 / 54);
  CHECK(assess(instance, Doubles{6, 3}, Doubles{12}).bound == near(42));
}

TEST_CASE("the certificate rejects every perturbation of a solved problem") {
  const solvers::Options options;
  for (unsigned seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const auto column = [&](double low, double high) { return Column::copy_of(random.reals(12, low, high)); };
    Instance instance{
        12, 1, 3, {{Indices::run(0, 12), std::make_shared<solvers::Quadratic>(column(1, 2), column(0, 4))}}};
    for (int i = 0; i <= static_cast<int>(seed % 3); ++i) {
      const Column coefficients = column(0.5, 1.5);
      double total = 0;  // at x = 2, so that the rows can be met
      for (std::size_t j = 0; j < 12; ++j) total += 2 * coefficients[j];
      instance.rows.push_back({Indices::run(0, 12), coefficients, total, total});
    }
    const solvers::Answer answer = solve_convex(instance, {}, solvers::Control(options));
    REQUIRE(answer.status == solvers::Status::optimal);
    for (std::size_t k = 0; k < 12 + instance.rows.size(); ++k) {
      solvers::Point off = answer;
      (k < 12 ? off.x[k] : off.prices[k - 12]) += seed % 2 == 0 ? 1e-6 : -1e-6;
      CHECK(!assess(instance, off.x, off.prices).holds());
    }
  }
}

TEST_CASE("the one pass over a long problem sees a fault in any variable or row") {
  constexpr std::size_t n = solvers::chunk_size + 259;
  // In two terms, the costs (x - 1)^2, whose slope at x = 2 is what the two rows pay.
  const auto cost = std::make_shared<solvers::Quadratic>(1, 1);
  const solvers::Row row{Indices::run(0, n), 1, 2 * n, 2 * n};
  const Instance right{n, 0, 3, {{Indices::run(0, 100), cost}, {Indices::run(100, n - 100), cost}}, 0, {row, row}};
  const Doubles x(n, 2.0);
  const Doubles prices{0.5, 1.5};
  on_every_target([&] {
    CHECK(assess(right, x, prices).holds());
    CHECK(assess(right, x, prices).objective == n);
    CHECK(!assess(right, x, Doubles{0.5, 1.5 + 1e-7}).holds());
    Instance wrong = right;
    wrong.rows[1].lower = wrong.rows[1].upper = 2 * n + 1e-3;
    CHECK(assess(wrong, x, prices).certificate.primal > 1e-8);
    for (const std::size_t j : {std::size_t{0}, std::size_t{99}, std::size_t{100}, n / 2, n - 1}) {
      for (const double value : {2 + 1e-7, 2 - 1e-7, std::nan("")}) {
        Doubles off = x;
        off[j] = value;
        CHECK(!assess(right, off, prices).holds());
      }
      wrong = right;
      wrong.upper = solvers::tabulate(n, [&](std::size_t k) { return k == j ? 2 - 1e-15 : 3.0; });
      CHECK(!assess(wrong, x, prices).holds());
    }
  });
}

TEST_CASE("prices that cancel hide nothing") {
  // maximize 8*x - 3*y with y - x = 4, written as two rows, has no optimum.
  const Column slopes(Doubles{-1, 1});
  const Instance instance{
      2,        0,
      infinity, {solvers::linear_term(Indices::run(0, 2), Column(Doubles{-8, 3}))},
      0,        {{Indices::run(0, 2), slopes, 4, infinity}, {Indices::run(0, 2), slopes, -infinity, 4}}};
  for (const double price : {1e10, 1e14, 1e18}) {
    const solvers::Assessment assessment = assess(instance, Doubles{20, 24}, Doubles{price + 4, -price});
    CHECK(!assessment.holds());
    CHECK(assessment.bound == -infinity);
  }
}

TEST_CASE("a point far out does not prove rows feasible that conflict") {
  const Column slopes(Doubles{-1, 1});
  const Instance instance{2,        -infinity,
                          infinity, {solvers::linear_term(Indices::run(0, 2), 0)},
                          0,        {{Indices::run(0, 2), slopes, 4, 4}, {Indices::run(0, 2), slopes, 5, 5}}};
  for (const double x : {0.0, 1e9, 1e14, 1e18}) CHECK(!fit_of(instance, Doubles{x, x + 4}).proves_feasible());
}

TEST_CASE("a pole at a bound is no optimum, whichever side of it rounding puts the bound on") {
  for (const double cap : {100.0, 60.0, 0.7, 3.0}) {
    const solvers::Formula room = solvers::SumBuilder(1).add(-1 / cap, {}).build();
    const solvers::Formula pole(solvers::Fn::power, {room}, {-2});
    const Instance instance{1, 0, cap, {{Indices::run(0, 1), solvers::formula_curves(pole, 0, cap), -1}}};
    CHECK(!assess(instance, Doubles{cap}, {}).holds());
    CHECK(!assess(instance, Doubles{std::nextafter(cap, 0)}, {}).holds());
  }
}

TEST_CASE("the bound is below the optimum at any point and any prices") {
  Random random(5);
  const Instance instance = two_plants();
  double highest = -infinity;
  for (int round = 0; round < 300; ++round) {
    const Doubles x{random.real(5, 7), random.real(2, 4)};
    highest = std::max(highest, assess(instance, x, Doubles{random.real(-5, 20)}).bound);
  }
  CHECK(highest <= 54);
  CHECK(highest > 50);
}

TEST_CASE("a ray must keep every bound and row, and lower the cost") {
  Instance instance = two_plants();
  instance.costs = {solvers::linear_term(Indices::run(0, 2), Column(Doubles{1, -1}))};
  CHECK(!verdict_from_ray(instance, Doubles{-1, 1}));
  instance.lower = -infinity;
  CHECK(verdict_from_ray(instance, Doubles{-1, 1}));
  CHECK(!verdict_from_ray(instance, Doubles{-1, 1 + 1e-12}));
  CHECK(!verdict_from_ray(instance, Doubles{0, 0}));
  instance.costs[0].curves = std::make_shared<solvers::Quadratic>(1e-300, 0);
  CHECK(!verdict_from_ray(instance, Doubles{-1, 1}));
}

TEST_CASE("weights prove infeasibility only if their combination falls short") {
  Instance instance = two_plants();
  instance.rows.push_back({Indices::run(0, 2), 2, -infinity, 17});
  CHECK(greatest_activity(instance, Doubles{2, -1}).falls_short());
  CHECK(!greatest_activity(instance, Doubles{2, -0.9}).falls_short());
  CHECK(!greatest_activity(instance, Doubles{-2, 1}).falls_short());
}

}  // namespace
}  // namespace sep::test
