#include "support/helpers.hpp"

namespace sep::test {
namespace {

/// x and y, each with the cost (v - 10)^2, and a row over both.
Result two_squares(const std::string& type, const std::string& sections) {
  return solve("NAME\nROWS\n N c\n " + type + " r\nCOLUMNS\n x c -20 r 1\n y c -20 r 1\nRHS\n b c -200 r 8\n" +
               sections + "QUADOBJ\n x x 2\n y y 2\nENDATA\n");
}

TEST_CASE("a range applies to every type of row") {
  for (const auto& [type, range, lower, upper] :
       {std::tuple("E", 3, 8, 11), std::tuple("E", -3, 5, 8), std::tuple("L", -3, 5, 8), std::tuple("G", -3, 8, 11)}) {
    const Result result = two_squares(type, fmt::format("RANGES\n s r {}\n", range));
    CHECK(result.constraint(0).lower == lower);
    CHECK(result.constraint(0).upper == upper);
    CHECK(result.objective() == near(2 * std::pow(upper / 2.0 - 10, 2)));
  }
}

TEST_CASE("every type of bound is read") {
  constexpr double none = solvers::infinity;
  for (const auto& [lines, lower, upper] :
       std::vector<std::tuple<std::string, double, double>>{{"LO b x 2", 2, none},
                                                            {"UP b x 2", 0, 2},
                                                            {"UP b x -2", -none, -2},
                                                            {"FX b x 2", 2, 2},
                                                            {"FR b x", -none, none},
                                                            {"MI x", -none, none},
                                                            {"UP b x 2\n PL b x", 0, none},
                                                            {"BV b x", 0, 1},
                                                            {"LI b x 1.5", 2, none},
                                                            {"UI b x 2.5", 0, 2},
                                                            {"UP x 1e30", 0, none},
                                                            {"UP b x 2D0\n UP other x 1", 0, 2}}) {
    INFO(lines);
    const runtime::Variable x = two_squares("E", "BOUNDS\n " + lines + "\n").variable(0);
    CHECK(x.lower == lower);
    CHECK(x.upper == upper);
  }
}

TEST_CASE("fixed format allows spaces in names, and markers make whole numbers") {
  const Result result = solve(
      "NAME          two words\nOBJSENSE\n    MAX\nROWS\n N  gain\n L  the cap\nCOLUMNS\n"
      "    M         'MARKER'                 'INTORG'\n"
      "    big x     gain      3              the cap   2\n"
      "    M         'MARKER'                 'INTEND'\n"
      "    y         gain      1              the cap   1\n"
      "RHS\n              the cap   7\nBOUNDS\n PL           big x\nENDATA\n");
  CHECK(result.form() == "integer");
  CHECK(result.value("big x") == 3);
  CHECK(result.objective() == near(10));
}

TEST_CASE("cross terms count once under QUADOBJ, and half each under QMATRIX") {
  // x = y = 4 by symmetry, so x*y adds 16.
  for (const std::string section : {"QUADOBJ\n x y 1\n", "QUADOBJ\n y x 1\n", "QSECTION c\n x y 1\n"})
    CHECK(solve(fmt::format("NAME\nROWS\n N c\n E r\nCOLUMNS\n x r 1\n y r 1\nRHS\n b r 8\n{} x x 2\n y y 2\nENDATA\n",
                            section))
              .objective() == near(48));
  const std::string start = "NAME\nROWS\n N c\n E r\nCOLUMNS\n x r 1\n y r 1\nRHS\n b r 8\nQMATRIX\n x x 2\n y y 2\n";
  CHECK(solve(start + " x y 1\n y x 1\nENDATA\n").objective() == near(48));
  CHECK(has(said(solve(start + " x y 1\nENDATA\n").diagnostics()), "once or twice"));
  CHECK(solve(start + " x y 3\n y x 3\nENDATA\n").status() == Status::unsupported);
}

TEST_CASE("a damaged file is an error at its line") {
  for (const std::string damage :
       {"RANGES\n s q 1\n", "RANGES\n s r one\n", "BOUNDS\n XX b x 1\n", "BOUNDS\n UP b z 1\n", "RANGES\nSURPRISE\n"}) {
    const Result result = two_squares("E", damage);
    CHECK(result.status() == Status::error);
    CHECK(result.diagnostics().at(0).place.line == 11);
  }

  CHECK(has(said(solve("NAME\nROWS\n N c\n").diagnostics()), "without ENDATA"));
}

}  // namespace
}  // namespace sep::test
