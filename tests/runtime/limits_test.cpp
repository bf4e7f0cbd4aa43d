#include "support/limits.hpp"

#include "support/helpers.hpp"
#include "tables/bytes.hpp"

namespace sep::test {
namespace {

namespace limits = runtime::limits;

void check_refused(const std::string& model, std::size_t limit) {
  const Result result = solve(model);
  CHECK(result.status() == Status::error);
  CHECK_MESSAGE(has(said(result.diagnostics()), fmt::format("the limit is {}", limit)), said(result.diagnostics()));
}

std::string chain(std::size_t count, const std::string& pattern) {
  std::string text;
  for (std::size_t i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i, i - 1, i + 1);
  return text;
}

TEST_CASE("sets, products and joins are limited in size") {
  check_refused(fmt::format("var x[1..{}]; minimize sum(x^2)", limits::members + 1), limits::members);
  check_refused("var x[1..1e5, 1..1e5]; minimize sum(x^2)", limits::members);
  check_refused("minimize x^2 + sum(1 for i in 1..1e5, j in 1..i)", limits::members);
  check_refused("minimize x^2 + sum(1 for i in 1..1e5, j in 1..1e5 if 0*i = 0*j)", limits::members);
}

TEST_CASE("a join is not a product") {
  CHECK(solve("minimize x^2 + sum(1 for i in 1..1e5, j in 1..1e5 if j = 2*i)").objective() == 50'000);
}

TEST_CASE("functions are limited in calls and in size") {
  check_refused("def f0(u) = u;" + chain(20, "def f{0}(u) = f{1}(u) + f{1}(u);") + "minimize x^2 + f20(1)",
                limits::def_calls);
  check_refused("def f0(u) = exp(u);" + chain(12, "def f{0}(u) = f{1}(u*u);") + "minimize f12(x)",
                limits::formula_size);
}

TEST_CASE("definitions may be chained at any length in order, and up to a limit out of order") {
  CHECK(solve("param a0 = 0;" + chain(2000, "param a{0} = a{1} + 1;") + "minimize (x - a2000)^2").value("x") == 2000);
  check_refused(chain(1000, "param a{0} = a{2} + 1;") + "param a1001 = 0; minimize (x - a1)^2",
                limits::evaluation_depth);
}

TEST_CASE("files are limited in size") {
  for (const std::size_t limit : {limits::model_bytes, limits::table_bytes}) {
    CHECK_NOTHROW(runtime::check_file_size("f", limit, limit, {}));
    CHECK_THROWS_AS(runtime::check_file_size("f", limit + 1, limit, {}), runtime::Failure);
  }
  CHECK_THROWS_AS(runtime::read_bytes("/dev/zero", 100'000, 1, {}), runtime::Failure);
}

TEST_CASE("sweeps are limited in steps") {
  Interpreter interpreter;
  interpreter.load("param a = 1; minimize (x - a)^2");
  CHECK(!interpreter.sweep("a", 0, 1, limits::sweep_steps + 1).ok());
}

}  // namespace
}  // namespace sep::test
