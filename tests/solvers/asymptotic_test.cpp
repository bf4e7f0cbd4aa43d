#include "function/asymptotic.hpp"

#include "solvers/numbers.hpp"
#include "support/helpers.hpp"
#include "support/instances.hpp"

namespace sep::test {
namespace {

void check_tail(const Formula& formula, double direction, double rate, double rest) {
  const solvers::Tail tail = tail_of(formula, 0, direction);
  CHECK((tail.rate == rate || tail.rate == near(rate)));
  CHECK((tail.rest == rest || tail.rest == near(rest)));
}

TEST_CASE("a function's tail is derived, however far out it begins") {
  const Formula x;
  check_tail(applied("exp", line(1, -1e250)), 1, infinity, infinity);
  check_tail(applied("exp", line(1e-200)), 1, infinity, infinity);
  check_tail(applied("exp", line(1, -1e5)), -1, 0, 0);
  check_tail(applied("log", one_plus(applied("exp", line(2, -1e5)))), 1, 2, -1e5);
  check_tail(to_the(one_plus(to_the(line(3, 1), 2)), 0.5), -1, 3, -1);
  check_tail(Formula(Fn::quotient, {to_the(x, 2), line(1, 1)}), 1, 1, -1);
  check_tail(times(x, applied("exp", to_the(x, -1))), 1, 1, 1);
  check_tail(times(x, applied("log", x)), 1, infinity, infinity);
  check_tail(applied("log", applied("log", x)), 1, 0, infinity);
  check_tail(to_the(x, 1 + 1e-9), 1, infinity, infinity);
  check_tail(applied("tanh", x), -1, 0, -1);
  CHECK(std::isnan(tail_of(applied("log", x), 0, -1).rate));
}

TEST_CASE("where a formula has only a limit, that is its value, from the side that is asked for") {
  const Formula x;
  const Formula steep = times(x, applied("exp", to_the(x, -1)));
  CHECK(evaluate(steep, 0, 0, 1).value == infinity);
  CHECK(evaluate(steep, 0, 0, -1).value == 0);
  CHECK(evaluate(to_the(x, -1), 0, 0, -1).value == -infinity);
  CHECK(evaluate(times(x, applied("log", x)), 0, 0).value == 0);
  CHECK(evaluate(times(x, applied("log", x)), 0, 0).slope == -infinity);
  CHECK(evaluate(times(to_the(x, 0.5), to_the(x, 0.5)), 0, 0).slope == 1);
  const solvers::Jet ratio = evaluate(Formula(Fn::quotient, {applied("log1p", x), x}), 0, 0);
  CHECK(ratio.value == 1);
  CHECK(ratio.slope == -0.5);
}

TEST_CASE("a sum of decimals is the decimal that it should be, and other sums are left alone") {
  for (int cents = 1; cents < 3000; cents += 7)
    CHECK(solvers::decimal_sum((123'456 + cents) / 100.0, -1234.56) == cents / 100.0);
  CHECK(solvers::decimal_sum(0.1 + 0.2, -0.3) == 0);
  CHECK(solvers::decimal_sum(10.0 / 3, -3) == 10.0 / 3 - 3);
  CHECK(solvers::decimal_sum(0x1p53, 1 - 0x1p53) == 1);
  CHECK(solvers::short_decimal(-0.0125)->digits == -125);
  CHECK(solvers::short_decimal(-0.0125)->exponent == -4);
  CHECK(!solvers::short_decimal(0.1 + 0.2));
}

}  // namespace
}  // namespace sep::test
