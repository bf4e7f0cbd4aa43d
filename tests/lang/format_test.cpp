#include "sep/lang/format.hpp"

#include <array>

#include "support/helpers.hpp"

namespace sep::test {
namespace {

bool same_tree(const lang::Node& a, const lang::Node& b) {
  return a.kind == b.kind && a.op == b.op && a.text == b.text && std::ranges::equal(a.children, b.children, same_tree);
}

/// Valid models with gaps of every kind between their tokens.
class ModelWriter {
 public:
  explicit ModelWriter(unsigned seed) : random_(seed) {}

  std::string model() {
    std::string text;
    for (int i = random_.whole(1, 5); i > 0; --i) text += expand(random_.pick(statements), 3) + gap() + ";" + gap();
    return text;
  }

 private:
  static constexpr std::array statements{"LET y [ ( i , j ) in @ ] = @",
                                         "var a >= @ , b , c <= @ integer , d",
                                         "param p",
                                         "table t key a , 'b'",
                                         "PARAM p [ i in @ ] = @",
                                         "set S = @",
                                         "table t = \"a\"\"b\" KEY k decimal ','",
                                         "def f ( a , b ) = @",
                                         "var x , y [ @ ] >= @ , ≤ @ integer",
                                         "Minimise cost : @",
                                         "s.t. c [ i in @ if ? ] : @ <= @ <= @",
                                         "@ == @ for i in @ , j in @",
                                         "print z , @"};
  static constexpr std::array values{"x",
                                     "( IF ? THEN @ else @ )",
                                     "[ @ for i in @ if ? ]",
                                     "( @ , @ )",
                                     "x [ : , @ ]",
                                     "1.",
                                     ".5",
                                     "2e-3",
                                     "“s”",
                                     "t . k",
                                     "( @ + @ − @ )",
                                     "( @ * @ / @ )",
                                     "( - - @ )",
                                     "( @ ) ** @",
                                     "( ( @ ) .. ( @ ) )",
                                     "( 1. .. .5 )",
                                     "[ @ , @ ]",
                                     "x [ @ , @ ]",
                                     "f ( @ , @ )",
                                     "sum ( @ for i in @ if ? )"};
  static constexpr std::array conditions{"@ != @", "not ( ? )", "( ? ) and ? or ?", "i + 1 in @"};

  std::string gap() {
    return random_.pick(std::array{" ", " ", "  ", "\n", "\n\n\n\t", " /* c\n */ ", " # c  \n", "\r\n", " // c\n"});
  }

  std::string expand(std::string_view pattern, int depth) {
    std::string text;
    for (const char c : pattern) {
      if (c == '@') text += depth > 0 ? expand(random_.pick(values), depth - 1) : "x";
      if (c == '?') text += depth > 0 ? expand(random_.pick(conditions), depth - 1) : "x < 1";
      if (c != '@' && c != '?') text += c == ' ' ? gap() : std::string(1, c);
    }
    return text;
  }

  Random random_;
};

TEST_CASE("formatting keeps the tree and the comments, and is idempotent") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const lang::Document original = lang::parse(ModelWriter(seed).model());
    INFO(original.source->text(), said(original.diagnostics));
    REQUIRE(original.ok());
    const lang::Document tidy = lang::parse(lang::format(original));
    CHECK(std::ranges::equal(original.statements, tidy.statements, same_tree));
    CHECK(tidy.comments.size() == original.comments.size());
    CHECK(lang::format(tidy) == tidy.source->text());
    for (const lang::Node& statement : original.statements)
      CHECK(same_tree(statement, lang::parse(lang::to_text(statement)).statements.at(0)));
  }
}

TEST_CASE("formatting indents constraints and continued lines") {
  CHECK(lang::format(lang::parse("minimize x ^2\n+y^ 2 ;# why\nsubject to\n\n\na:x+y=1")) ==
        "minimize x^2\n    + y^2;  # why\nsubject to\n\n  a: x + y = 1;\n");
}

TEST_CASE("a document with errors is left alone") {
  CHECK(lang::format(lang::parse("minimize  4x")) == "minimize  4x");
}

TEST_CASE("the examples are formatted") {
  for (const auto& path : files_below("examples", ".sep"))
    CHECK(lang::format(lang::parse(read_file(path))) == read_file(path));
}

}  // namespace
}  // namespace sep::test
