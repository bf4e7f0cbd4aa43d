#include "check/certificate.hpp"

#include "convex.hpp"
#include "curves/quadratic.hpp"
#include "support/helpers.hpp"
#include "support/targets.hpp"
#include "verdict/reach.hpp"

namespace sep::test {
namespace {

using solvers::assess;
using solvers::Column;
using solvers::Doubles;
using solvers::Indices;
using solvers::infinity;
using solvers::Instance;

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
  CHECK(certificate.gap == near(12.0 / 54));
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

TEST_CASE("weights prove infeasibility only if their combination falls short") {
  Instance instance = two_plants();
  instance.rows.push_back({Indices::run(0, 2), 2, -infinity, 17});
  CHECK(reach_of(instance, Doubles{2, -1}).falls_short());
  CHECK(!reach_of(instance, Doubles{2, -0.9}).falls_short());
  CHECK(!reach_of(instance, Doubles{-2, 1}).falls_short());
}

}  // namespace
}  // namespace sep::test
