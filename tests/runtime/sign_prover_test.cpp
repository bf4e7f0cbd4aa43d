#include "recognize/sign_prover.hpp"
#include "model/evaluate.hpp"
#include "support/instances.hpp"

namespace sep::test {
namespace {

using runtime::Sign;
using runtime::SignProver;

/// The points at which the second derivative changes its sign, and the sign that it starts with.
void check_inflections(const Formula& formula, double lower, double upper, Sign first, std::vector<double> points) {
  const std::vector<runtime::Stretch> chart = SignProver(formula, 2).chart(0, lower, upper);
  std::string stretches;
  for (const runtime::Stretch& stretch : chart) stretches += fmt::format("{} to {}; ", stretch.from, stretch.to);
  CAPTURE(stretches);
  REQUIRE(chart.size() == points.size() + 1);
  CHECK(chart[0].sign == first);
  for (std::size_t k = 0; k < points.size(); ++k) {
    CHECK(std::abs(chart[k].to - points[k]) < 1e-9);
    CHECK(static_cast<int>(chart[k + 1].sign) == -static_cast<int>(chart[k].sign));
  }
}

TEST_CASE("the sign prover finds every inflection, also on an endless interval") {
  const Formula x;
  const Formula square = to_the(x, 2);
  check_inflections(applied("log", one_plus(applied("exp", x))), -infinity, infinity, Sign::positive, {});
  check_inflections(applied("tanh", line(1, -3)), -infinity, infinity, Sign::positive, {3});
  check_inflections(Formula(Fn::quotient, {square, one_plus(square)}), 0, 1e5, Sign::positive, {1 / std::sqrt(3)});
  check_inflections(applied("exp", scaled(-0.5, square)), -infinity, infinity, Sign::positive, {-1, 1});
  check_inflections(applied("log1p", square), -9, 9, Sign::negative, {-1, 1});
  check_inflections(times(x, applied("exp", line(-1))), 0, 1e6, Sign::negative, {2});
}

TEST_CASE("the sign prover sees a dip that samples would miss") {
  // The second derivative is 12*(x - 5)^2 - 1.2e-9.
  const Formula dipped = runtime::combination(1, to_the(line(1, -5), 4), -6e-10, to_the(line(1, -5), 2));
  check_inflections(dipped, 0, 1000, Sign::positive, {5 - 1e-5, 5 + 1e-5});
}

TEST_CASE("the sign prover knows a function that is straight in disguise") {
  CHECK(SignProver(applied("log", applied("exp", line(2, 1))), 2).vanishes(0));
  CHECK(!SignProver(applied("log", one_plus(applied("exp", line(2, 1)))), 2).vanishes(0));
}

TEST_CASE("a sign that is proved for many members at once holds for each") {
  const Formula powers(Fn::power, {Formula()}, {column_of({1.5, 2.5, 0.5})});
  CHECK(SignProver(powers, 2).all_have(Sign::positive, 2, 0, 10));
  CHECK(!SignProver(powers, 2).all_have(Sign::positive, 3, 0, 10));
}

TEST_CASE("every primitive's curvature is charted as its values have it") {
  for (const solvers::Primitive* primitive : solvers::all_primitives()) {
    if (!primitive->is_public) continue;
    CAPTURE(primitive->name);
    SignProver prover(Formula(*primitive, {Formula()}), 2);
    for (const runtime::Stretch& stretch : prover.chart(0, std::max(primitive->least_argument, -7.0), 7)) {
      for (const double share : {0.01, 0.5, 0.99})
        CHECK(static_cast<int>(stretch.sign) * primitive->at(std::lerp(stretch.from, stretch.to, share)).second > 0);
    }
  }
}

TEST_CASE("the manual and the highlighting know every function") {
  const std::string manual = read_file(SEP_ROOT "/docs/language.md");
  const std::string highlighting = read_file(SEP_ROOT "/lang/sep.tmLanguage.json");
  for (const std::string& name : runtime::function_names()) {
    CAPTURE(name);
    CHECK((has(manual, "`" + name + "`") || has(manual, "`" + name + "(")));
    CHECK((has(highlighting, name + "|") || has(highlighting, "|" + name + ")")));
  }
}

}  // namespace
}  // namespace sep::test
