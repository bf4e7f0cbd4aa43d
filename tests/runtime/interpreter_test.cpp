#include <array>
#include <locale>
#include <regex>
#include <thread>

#include "support/helpers.hpp"

namespace sep::test {
namespace {

constexpr const char* budget_model =
    "param B = 9; minimize x1^2 + 2*x2^2; subject to total: sum(x) = B; 0 <= x1 <= 8; 1 <= x2 <= 10";

Interpreter loaded(const std::string& text) {
  Interpreter interpreter;
  REQUIRE(interpreter.load(text).ok());
  return interpreter;
}

TEST_CASE("a changed parameter gives what a fresh model gives, wherever it is used") {
  for (const std::string use : {"sum(x) = B", "x1 + B*x2 = 9", "sum(x) = 9; x1 <= B", "param C = 2*B; sum(x) = C",
                                "x1 + (B - 4)*x2 = 3", "x1^2 + x2^2 <= B; x1 >= 1", "x1 + x2 >= B; x1 - x2 = B/9"}) {
    const auto model = [&](double b) { return fmt::format("param B = {}; minimize (x1 - 5)^2 + 2*x2^2; {}", b, use); };
    Interpreter interpreter = loaded(model(9));
    const Result first = interpreter.solve();
    for (const double b : {4.0, 7.0, 2.0}) {
      interpreter.set_parameter("B", b);
      INFO(model(b));
      CHECK(!interpreter.result());
      CHECK(interpreter.solve().objective() == near(solve(model(b)).objective()));
    }
    CHECK(first.objective() == solve(model(9)).objective());
  }
}

TEST_CASE("a table is read once, through the host") {
  Interpreter interpreter = loaded("table t = \"t.csv\"; param s = 1; var x[t]; minimize sum((x - s*t.c)^2)");
  int reads = 0;
  interpreter.set_file_reader([&](const std::string&) { return ++reads, std::optional<std::string>("c\n1\n2\n"); });
  interpreter.solve();
  interpreter.set_parameter("s", 3);
  CHECK(interpreter.solve().values("x")[1] == 6);
  CHECK(interpreter.sweep("s", 0, 1, 4).ok());
  CHECK(reads == 1);
  CHECK(!interpreter.save("anywhere.sep").ok());
  interpreter.set_file_reader([](const std::string&) { return std::nullopt; });
  CHECK(has(said(interpreter.solve().diagnostics()), "t.csv is not available"));
}

TEST_CASE("tables and vectors can come from memory") {
  Interpreter interpreter =
      loaded("table t = \"none.csv\" key id; param w = [0, 0]; var x[t]; minimize sum((x - t.c*w)^2)");
  REQUIRE(interpreter.set_table("t", {{"id", std::vector<std::string>{"a", "b"}}, {"c", std::vector{2.0, 3.0}}}).ok());
  interpreter.set_parameter("w", std::array{10.0, 100.0});
  CHECK(interpreter.solve().value("x[b]") == 300);
  CHECK(!interpreter.set_table("t", {{"id", std::vector<std::string>{"a"}}, {"c", std::vector{2.0, 3.0}}}).ok());
  interpreter.set_parameter("w", std::nan(""));
  CHECK(interpreter.solve().status() == Status::error);
}

TEST_CASE("defining a name again replaces it, and what depends on it follows") {
  Interpreter interpreter = loaded(budget_model);
  CHECK(interpreter.add("param B = 12").text == "replaced B\n");
  CHECK(interpreter.solve().price("total").value() == near(16));
  interpreter.add("maximize -x1^2 - x2^2");
  CHECK(interpreter.solve().objective() == near(-72));
  CHECK(interpreter.statements().size() == 5);
}

TEST_CASE("a failed edit changes nothing, and an old value is never shown as current") {
  Interpreter interpreter = loaded(budget_model);
  interpreter.solve();
  for (const char* text : {"param B = 1/0", "x1 + = 3", "param B = 3; ceil(x1) = 1", "param C = 1; nonsense(2)"})
    CHECK(!interpreter.add(text).ok());
  CHECK(interpreter.add("B; x1").text == "9\n6\n");
  interpreter.add("x1 <= 5");
  CHECK(has(said(interpreter.add("x1").diagnostics), "solve it first"));
  interpreter.undo();
  CHECK(interpreter.statements().size() == 5);
}

TEST_CASE("a statement is dropped by name or by number, unless others need it") {
  Interpreter interpreter = loaded("param a = 2; var x, y >= 1; minimize x^a; cap: x >= 4; x >= 3");
  CHECK(!interpreter.drop("a").ok());
  CHECK(interpreter.drop("cap").ok());
  CHECK(interpreter.drop("y").ok());
  CHECK(interpreter.drop("4").ok());
  CHECK(interpreter.statements() == std::vector<std::string>{"param a = 2", "var x >= 1", "minimize x^a"});
}

TEST_CASE("the host's locale changes nothing") {
  struct Commas : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
    [[nodiscard]] std::string do_grouping() const override { return "\1"; }
  };
  const auto outputs = [] {
    const Result result = solve("table t = \"t.csv\"; var x[t]; minimize sum((x - 1000.5*t.c)^2); print x",
                                {{"t.csv", "c\n1.25\n2.5\n"}});
    return written(result, runtime::Format::text) + written(result, runtime::Format::csv) +
           written(result, runtime::Format::html);
  };
  const std::string plain = outputs();
  const std::locale previous = std::locale::global(std::locale(std::locale(), new Commas));
  CHECK(outputs() == plain);
  std::locale::global(previous);
}

TEST_CASE("interpreters in different threads are independent") {
  const Result shared = solve(budget_model);
  std::array<double, 4> totals{};
  std::vector<std::jthread> threads;
  for (std::size_t t = 0; t < totals.size(); ++t) {
    threads.emplace_back([&, t] {
      Interpreter interpreter;
      interpreter.load(std::string(budget_model) + (t % 2 == 0 ? "; x1 - x2 <= 50" : "; x1 + exp(x2) <= 5000"));
      for (int round = 0; round < 20; ++round) {
        interpreter.set_parameter("B", 3.0 * static_cast<double>(t + 1));
        totals.at(t) += interpreter.solve().value("x1").value_or(0) + shared.price("total").value_or(0);
      }
    });
  }
  threads.clear();
  for (std::size_t t = 0; t < totals.size(); ++t)
    CHECK(totals.at(t) == near(20.0 * static_cast<double>(2 * (t + 1) + 12)));
}

TEST_CASE("a sweep finds exact breakpoints, and the price on each stretch") {
  for (const std::string more : {"", "; x1 - x2 <= 50"}) {  // in closed form, and by bisection
    Interpreter interpreter = loaded(budget_model + more);
    const runtime::Sweep sweep = interpreter.sweep("B", 2, 17, 7);
    REQUIRE(sweep.breakpoints().size() == 2);
    CHECK(fmt::format("{} {} {}", sweep.breakpoints()[0].value, sweep.breakpoints()[0].variable,
                      sweep.breakpoints()[0].event) == "3 x2 leaves lower");
    CHECK(fmt::format("{} {} {}", sweep.breakpoints()[1].value, sweep.breakpoints()[1].variable,
                      sweep.breakpoints()[1].event) == "12 x1 reaches upper");
    for (const runtime::SweepPoint& point : sweep.points()) {
      const double b = point.value;
      CHECK(point.prices.at(0) == near(b < 3 ? 2 * (b - 1) : b < 12 ? 4 * b / 3 : 4 * (b - 8)));
    }
    CHECK(interpreter.solve().objective() == near(54));
  }
}

TEST_CASE("a sweep marks infeasible stretches, and follows kinks and a falling constant") {
  Interpreter interpreter =
      loaded("param B = 0; minimize piecewise(a, [0, 3, 8], [0, 3, 18]) + 2*b; a + b = 10 - B; 0 <= b <= 4");
  const runtime::Sweep sweep = interpreter.sweep("B", -4, 8, 3);
  CHECK(sweep.points()[0].status == Status::infeasible);
  std::string events;
  for (const runtime::Breakpoint& point : sweep.breakpoints())
    events += fmt::format("{} {} {};", point.value, point.variable, point.event);
  for (const char* event :
       {"-2 a leaves upper;", "3 a reaches kink;", "3 b leaves upper;", "7 b reaches lower;", "7 a leaves kink;"})
    CHECK_MESSAGE(has(events, event), events);
  CHECK(!interpreter.sweep("C", 0, 1, 1).ok());
}

std::string events_of(const runtime::Sweep& sweep) {
  std::string events;
  for (const runtime::Breakpoint& point : sweep.breakpoints())
    events += fmt::format("{:.9g} {} {}; ", point.value, point.variable, point.event);
  return events;
}

TEST_CASE("a parameter that does not enter linearly gets true breakpoints, and a note that there may be more") {
  const std::string model = "param B = 2; minimize x1^2 + 2*x2^2; 0 <= x1 <= 8; 1 <= x2 <= 10; ";
  for (const char* row : {"sum(x) = B^2", "param C = B*B; sum(x) = C", "def f(a) = a*B; sum(x) = f(B)"}) {
    const runtime::Sweep sweep = loaded(model + row).sweep("B", -2, 2, 1);
    CHECK(events_of(sweep) == "-1.73205081 x2 reaches lower; 1.73205081 x2 leaves lower; ");
    CHECK(has(said(sweep.diagnostics()), "does not enter linearly"));
  }
  const runtime::Sweep linear = loaded(model + "def f(a) = 3*a; sum(x) = f(B)/2 - 1").sweep("B", 2, 4, 1);
  CHECK(events_of(linear) == "2.66666667 x2 leaves lower; ");
  CHECK(linear.diagnostics().empty());
}

TEST_CASE("a sweep follows a bound across kinks") {
  const std::string model = "param U = 0; minimize 4*abs(x - 3) + abs(x - 1) + y^2; x + y = 4; ";
  for (const std::size_t steps : {1U, 3U, 20U}) {
    CHECK(events_of(loaded(model + "x >= U").sweep("U", 0, 4, steps)) == "3 x leaves kink; 3 x reaches lower; ");
    CHECK(events_of(loaded(model + "x <= U").sweep("U", 0, 4, steps)) == "3 x leaves upper; 3 x reaches kink; ");
  }
}

TEST_CASE("a bound or a constant that a message advises works when it is pasted") {
  const auto pasted = [](const std::string& model, const std::string& pattern) {
    const std::string message = said(solve(model).diagnostics());
    std::smatch advice;
    REQUIRE_MESSAGE(std::regex_search(message, advice, std::regex(pattern)), message);
    return advice.str(1);
  };
  for (const int k : {3, 6, 7, 11, 13}) {
    for (const char* form :
         {"minimize x^4 - {}*x^2", "minimize x^2 + 1/({}*x - 2)", "minimize 2*x^2 - sqrt({}*x^2 - 1)"}) {
      const std::string model = fmt::format(fmt::runtime(form), k);
      CHECK(solve(model + "; " + pasted(model, "`(x >= [^`]*)`")).status() == Status::optimal);
    }
    const std::string row = fmt::format("minimize x^2 + y^2; x <= 1; y <= 1; c: x + y/{} >= ", k);
    const std::string side = pasted(row + "5", "lower it to ([0-9.]+)");
    CHECK(solve(row + side).status() == Status::optimal);
    const std::string rows = fmt::format("minimize x^2 + y^2; {0}*x + y <= 2; x + {0}*y <= 2; c: x + y >= 9", k);
    CHECK(solve(rows + " - " + pasted(rows, "lower c by ([0-9.]+)")).status() == Status::optimal);
  }
}

TEST_CASE("explain gives a row's range and a variable's reason") {
  for (const std::string more : {"", "; x1 - x2 <= 50"}) {
    Interpreter interpreter = loaded(budget_model + more);
    CHECK(has(interpreter.explain("total").text, "from 3 to 12.\n  At 3, x2 reaches its lower bound"));
    interpreter.set_parameter("B", 14);
    CHECK(has(interpreter.explain("x1").text, "Each unit costs 8 less than that, so it stays as high as it can"));
    CHECK(has(interpreter.explain().text,
              more.empty() ? "holds  every row is a linear equality" : "fails  every row is a linear equality"));
    CHECK(has(said(interpreter.explain("totl").diagnostics), "did you mean `total`"));
  }
}

TEST_CASE("a stopped search keeps its best plan and a valid bound") {
  std::atomic<bool> cancel = false;
  double bound = 0;
  const std::string model =
      "var x[1..12] >= 0, <= 10; maximize sum((3 + j)*x[j]^3/(x[j]^3 + j^2) for j in 1..12); sum(x) <= 21";
  const auto stop_at_first_plan = [&](const solvers::Progress& progress) {
    cancel = progress.best.has_value();
    bound = progress.bound.value_or(0);
  };
  const Result stopped = solve(model, {}, {.cancel = &cancel, .progress = stop_at_first_plan});
  REQUIRE(stopped.status() == Status::stopped);
  CHECK(stopped.certificate().gap > 1e-6);
  CHECK(stopped.objective() <= solve(model).objective());
  CHECK(bound >= solve(model).objective());
}

}  // namespace
}  // namespace sep::test
