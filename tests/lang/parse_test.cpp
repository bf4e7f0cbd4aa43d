#include <tao/pegtl/contrib/analyze.hpp>

#include "grammar.hpp"
#include "sep/lang/format.hpp"
#include "support/helpers.hpp"

namespace sep::test {
namespace {

using lang::Kind;
using lang::parse;

TEST_CASE("the grammar has no loop that consumes nothing") {
  CHECK(tao::pegtl::analyze<lang::grammar::statement>() == 0);
}

TEST_CASE("a sign binds looser than a power, and powers go right to left") {
  const lang::Document document = parse("minimize -x^2^y");
  REQUIRE(document.ok());
  const lang::Node& sign = document.statements[0].children[0];
  REQUIRE(sign.kind == Kind::sign);
  CHECK(sign.children[0].children[1].kind == Kind::power);
  CHECK(document.source->text(sign.children[0].children[1].span) == "2^y");
}

TEST_CASE("notation pasted from a paper means the same as ASCII") {
  const lang::Document pasted = parse("MINIMISE\u00A03·x**2 − 2×y; s.t. a: 0 ≤ x; y ≥ 1_000; t.“k” == .5");
  REQUIRE(pasted.ok());
  CHECK(lang::format(pasted) == "minimize 3*x^2 - 2*y; subject to a: 0 <= x; y >= 1_000; t.“k” = .5;\n");
}

TEST_CASE("a keyword is a name wherever it cannot be a keyword") {
  const lang::Document document = parse("price: t.key + t.min <= set; table: var + param >= 0; print: def = 1");
  REQUIRE(document.ok());
  CHECK(std::ranges::count(document.statements, Kind::constraint, &lang::Node::kind) == 3);
}

TEST_CASE("one run reports several errors, with columns in characters") {
  const lang::Document document = parse("minimize λ^2 + 4λ;\r\nx < 3;\r\nparam ok = 1;\r\ny = (2;");
  REQUIRE(document.diagnostics.size() == 3);
  CHECK(document.diagnostics[0].place.column == 16);
  CHECK(document.diagnostics[1].place.line == 2);
  CHECK(document.diagnostics[2].place.line == 4);
  CHECK(document.statements.size() == 1);
}

TEST_CASE("a diagnostic shows the line, a caret, the cause and the mend") {
  const lang::Diagnostic diagnostic = parse("minimize 4x1;", "plan.sep").diagnostics.at(0);
  CHECK(lang::render(diagnostic) ==
        "error: an operator is missing between `4` and `x1`\n"
        " --> plan.sep:1:10\n"
        "  |\n"
        "1 | minimize 4x1;\n"
        "  |          ^^^\n"
        "  = help: for a product write `4*x1`\n");
  CHECK(has(lang::render(diagnostic, true), "\x1b[1;31merror"));
}

TEST_CASE("control characters never reach a terminal") {
  CHECK(lang::printable("a\x1b[2J\xff\u202Eé") == "a\\u001b[2J\\xff\\u202eé");
  CHECK(!has(said(parse("minimize x \x1b[2J").diagnostics), "\x1b"));
}

TEST_CASE("text that ends too early is told from text that is wrong") {
  for (const char* text : {"minimize x +", "x = (1", "subject to", "/* so far", "a[i in I]:"})
    CHECK(parse(text).unfinished);
  for (const char* text : {"minimize x + ;", "x = 1)", "x = \"open"}) CHECK(!parse(text).unfinished);
}

TEST_CASE("a long sum is flat") {
  std::string text = "minimize x";
  for (int i = 0; i < 20'000; ++i) text += " + x";
  CHECK(parse(text).statements.at(0).children[0].children.size() == 20'001);
}

TEST_CASE("nesting is refused past its limit, on every recursive path") {
  const auto nested = [](const std::string& open, const std::string& close, std::size_t depth) {
    std::string text = "x";
    for (std::size_t i = 0; i < depth; ++i) text.insert(0, open) += close;
    return parse("y = 1 for i in I if " + text);
  };
  for (const auto& [open, close] : std::map<std::string, std::string>{
           {"(", ")"}, {"[", "]"}, {"-", ""}, {"2^", ""}, {"f(", ")"}, {"not ", ""}, {"", "[1]"}, {"x[", "]"}}) {
    CAPTURE(open + close);
    CHECK(nested(open, close, lang::max_nesting - 2).ok());
    CHECK(has(said(nested(open, close, lang::max_nesting + 1).diagnostics), "the limit is 200"));
  }
}

}  // namespace
}  // namespace sep::test
