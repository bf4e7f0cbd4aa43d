#include "support/helpers.hpp"
#include "support/words.hpp"
#include "tables/short_decimal.hpp"

namespace sep::test {
namespace {

/// The keys and the column `cap` of a table, as `print` shows them, or else the diagnostics.
std::string caps_in(const std::string& file, const std::string& options = "key name") {
  const Result result = solve(
      "table t = \"t.csv\" " + options + ";\nparam cap = 1*t.cap;\nminimize x^2; print \"\", cap", {{"t.csv", file}});
  return result.printed().empty() ? said(result.diagnostics()) : result.printed()[0];
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t c : text)
    bytes += {static_cast<char>(big_endian ? c >> 8U : c), static_cast<char>(big_endian ? c : c >> 8U)};
  return bytes;
}

TEST_CASE("a table means the same however it was saved") {
  for (const std::string& file : std::vector<std::string>{
           "name,cap\nNord,1200.5\nSüd,3\n",
           "\xEF\xBB\xBFname,cap\r\nNord,1200.5\r\nSüd,3",
           "name,cap\rNord,1200.5\rS\xFC\x64,3\r",
           utf16(u"\uFEFFname\tcap\r\nNord\t1200.5\r\nSüd\t3\r\n", false),
           utf16(u"name,cap\nNord,1200.5\nSüd,3\n", true),
           "Name;Cap\nNord;1.200,5\nSüd;3\n",
           "sep=|\nname|cap\nNord|1 200,50 €\nSüd|3,00 €\n",
           "name | cap\nNord | 1'200.5\nSüd | +3\n",
           "\"name\",\"cap\",note\n\"Nord\",\"$1,200.50\",\"two\nlines, \"\"quoted\"\"\"\nSüd,$3,\n",
           "Plan for 2026,,,\nMade by,Ann,,\n,,,\n NAME ,, cap ,other\nNord,, 1.2005E+03 ,n/a\n\nSüd,,300%,\n,,,\n",
           ",name,cap\n0,Nord,1200.5\n1,Süd,3.0\n",
           "Exported on,2026-01-01,by,me\nname,cap\nNord,1200.5\nSüd,3\n",
           "name,cap,stray\nNord,1200.5,\nSüd,3,\xE9\n",
       }) {
    INFO(file);
    CHECK(caps_in(file) == "[Nord: 1200.5, Süd: 3]");
  }
}

TEST_CASE("signs and infinities are read as spreadsheets show them") {
  CHECK(caps_in("cap\n(5)\n-$6\n$(7.5)\n8-\n−9\ninf\n-Infinity\n$ -\n7%\n", "") ==
        "[-5, -6, -7.5, -8, -9, inf, -inf, 0, 0.07]");
  CHECK(caps_in("cap\n1,5\n2,25\n", "") == "[1.5, 2.25]");
}

TEST_CASE("a number that could be read two ways is asked about, and `decimal` settles it") {
  for (const std::string file : {"name;cap\na;1,200\nb;3\n", "name,cap\na,\"1,200\"\nb,3\n"}) {
    CHECK(has(caps_in(file), "`1,200` could be 1200 or 1.2"));
    CHECK(caps_in(file, "key name decimal \".\"") == "[a: 1200, b: 3]");
    CHECK(caps_in(file, "decimal \",\" key name") == "[a: 1.2, b: 3]");
  }
  CHECK(has(caps_in("name;cap\na;1.200\nb;3\n"), "could be 1.2 or 1200"));
  CHECK(has(caps_in("name\tcap\tw\na\t1.200\t0,5\nb\t3\t1\n"), "could be 1.2 or 1200"));
  CHECK(has(caps_in("name\tcap\na\t1.200\nb\t950\n"), "could be 1.2 or 1200"));
  CHECK(has(caps_in("name,cap\na,1.200 €\nb,950 €\n"), "could be 1.2 or 1200"));
  CHECK(caps_in("name,cap\na,1.200\nb,3\n") == "[a: 1.2, b: 3]");
  CHECK(caps_in("name;cap\na;1.200\nb;3,5\n") == "[a: 1200, b: 3.5]");
}

TEST_CASE("keys stay as typed") {
  CHECK(caps_in("name,cap\n007,1\n7,2\nNA,3\n1.10,4\n1.1,5\n") == "[007: 1, 7: 2, NA: 3, 1.10: 4, 1.1: 5]");
  const Result result = solve(R"(table t = "t.csv" key id; minimize x^2; print "", t.v["007"], "", t.v[7])",
                              {{"t.csv", "id,v\n007,1\n7,2\n"}});
  CHECK(result.printed().at(0) == "1  2");
}

TEST_CASE("a short decimal is read as strtod reads it, whatever follows, and is spelled as it was") {
  Random random(5);
  const std::vector<std::string> tails{"", ",", "\n12345678", "/0000000", ":0000000", "\xB0\xB9\xFF 1234"};
  for (int round = 0; round < 3000; ++round) {
    const int before = random.whole(1, 15);
    std::string text = (round % 2 == 0 ? "-" : "") + std::to_string(random.whole(1, 9));
    for (int digit = 1, digits = random.whole(before, 15); digit < digits; ++digit)
      text += (digit == before ? "." : "") + std::to_string(random.whole(0, 9));
    const std::string line = text + random.pick(tails);
    const runtime::ShortDecimal read = runtime::read_short_decimal(line.data(), line.data() + line.size());
    INFO(line);
    REQUIRE(static_cast<const void*>(read.end) == line.data() + text.size());
    REQUIRE(read.value == std::stod(text));
    REQUIRE(runtime::spell_short_decimal(read.value, read.decimals) == text);
  }
}

TEST_CASE("a table of nothing but numbers still knows how and where each was typed") {
  for (const std::string key : {"1.10", "-0.050", "0", "0.0", "-0", "-0.0", "5.", "00.5", "1e3", "999999999999999",
                                "0.00000000000001", "12345678.9012340", "1234567890.1234567"}) {
    CHECK(caps_in("name,cap\n1.1,1\n" + key + ",-2.5\n") == "[1.1: 1, " + key + ": -2.5]");
  }
  for (const auto& [file, line] : std::map<std::string, int>{{"cap,name\n1.0,7.0\n-2.50,7.0", 3},
                                                             {"Plan\r\n\r\ncap,name\r\n1.0,7.0\r\n-2.50,7.0\r\n", 5},
                                                             {"cap,name\n\n1.0,7.0\n-2.50,7.0\n", 4}}) {
    const std::string message = caps_in(file);
    INFO(message);
    CHECK(has(message, "the key `7.0` appears twice"));
    CHECK(has(message, fmt::format("t.csv:{}:7", line)));
    CHECK(has(message, "| -2.50,7.0\n"));
  }
}

TEST_CASE("a fault is reported at its cell, with the model line that needed it") {
  const std::string message = caps_in("name,note,cap\na,\"two\nlines\",1\n\nb,,#N/A\n");
  CHECK(has(message, "in column `cap` of t.csv, `#N/A` is not a number"));
  CHECK(has(message, "t.csv:5:4"));
  CHECK(has(message, "m.sep:2:"));
  for (const auto& [file, cause] : std::map<std::string, std::string>{
           {"name,cap\na,1\na,2\n", "the key `a` appears twice"},
           {"name,cap\na,1\n,2\n", "empty where a key is needed"},
           {"name,cap\na,1\nb,\n", "empty where a number is needed"},
           {"name,cap\na,1,5\nb,2\n", "has 3 cells, but the header has 2"},
           {"name,cap,w\na,1,1\nb,2\nc,1,1\n", "has 2 cells, but the header has 3"},
           {"name,cap\na,1\n\"b,2\n", "never closed"},
           {"name;cap\na;1,5\nb;2,5\nc;2.5\n", "does not fit the decimal comma"},
           {"name,cap\na,$1\nb,€2\n", "another currency"},
           {"name,cap,cap\na,1,2\n", "2 columns called `cap`"},
           {"name,cap\na,1\nb,2\nTotal,3\n", "holds the totals"},
           {"name,cap\na,nan\n", "not a number"},
           {"name,cap\n", "no rows"},
           {"\n \n", "is empty"},
           {"PK\3\4....", "cannot be read as a workbook"},
       }) {
    CHECK_MESSAGE(has(caps_in(file), cause), caps_in(file));
  }
}

TEST_CASE("a row that looks like a subtotal, or that stray quotes have swallowed, draws a warning") {
  const auto warnings = [](const std::string& file) {
    return said(solve("table t = \"t.csv\" key name; minimize x^2", {{"t.csv", file}}).diagnostics());
  };
  CHECK(has(warnings("name,v\na,1\nSubtotal north,1\nb,2\n"), "looks like a total"));
  CHECK(has(warnings("name,v,note\na,1,\"\nb,2,\"\nc,3,x\n"), "looks like a whole row"));
}

TEST_CASE("a bad cell in a row that a filter leaves out does no harm") {
  const Result result = solve(R"(table t = "t.csv"; minimize x^2; print "", sum(g.v for g in t if g.kind = "a"))",
                              {{"t.csv", "kind,v\na,1\nb,?\na,2\n"}});
  CHECK(result.printed().at(0) == "3");
}

TEST_CASE("a table read in several blocks keeps its rows in order") {
  std::string file = "i,half\n";
  for (int i = 1; i <= 60'000; ++i) file += fmt::format("{},{:.28f}\n{}", i, i / 2.0, i % 7000 == 0 ? "\n,\n" : "");
  const Result result =
      solve(R"(table t = "t.csv"; minimize x^2; print "", count(g for g in t if g = g.i and g.i = 2*g.half))",
            {{"t.csv", file}}, {.threads = 2});
  CHECK(result.printed().at(0) == "60000");
}

TEST_CASE("the CSV output joins back to its table, and hides no formula") {
  const std::string keys = "name,c\n=1+1,1\n\"a,\"\"b\",2\n007,3\n-5,4\n";
  const std::string model = "table t = \"t.csv\" key name; var x[t]; minimize sum((x - t.c)^2);";
  const std::string output = written(solve(model, {{"t.csv", keys}}), runtime::Format::csv);
  CHECK(output.starts_with(
      "variable,family,name,value,lower,upper,at,marginal,price\nx[=1+1],x,\"'=1+1\",1,-inf,inf,,0,0\n"));
  const Result again = solve(model + R"(table r = "r.csv" key name; print "", sum(abs(r.value - t.c)))",
                             {{"t.csv", keys}, {"r.csv", output}});
  CHECK(again.printed().at(0) == "0");
}

TEST_CASE("a number is written with the fewest digits that give it back") {
  Random random(3);
  for (int k = 0; k < 20'000; ++k) {
    const double ten = std::pow(10, random.whole(0, 8));
    const double any = random.real(-1, 1) * std::pow(10, random.whole(-7, 14));
    for (const double value : {any, std::round(any * ten) / ten + 0.0})
      CHECK(runtime::exact(value) == fmt::format("{}", value));
  }
}

TEST_CASE("so are powers of two, their neighbours, and numbers that end half way between two decimals") {
  Random random(4);
  for (int exponent = -16; exponent <= 53; ++exponent) {
    const double power = std::ldexp(1, exponent);
    std::vector values{power, std::nextafter(power, 0), std::nextafter(power, 2 * power)};
    for (int bits = 1; bits <= 52; ++bits)
      values.push_back(-std::ldexp(std::floor(std::ldexp(random.real(1, 2), bits)), exponent - bits));
    for (const double value : values) CHECK(runtime::exact(value) == fmt::format("{}", value));
  }
}

TEST_CASE("a model file may be in any of the encodings") {
  CHECK(solve(utf16(u"\uFEFFminimize (coût − 2)^2", false)).value("coût") == 2);
  CHECK(solve("# \x80\rminimize (co\xFBt - 2)^2").value("coût") == 2);
}

}  // namespace
}  // namespace sep::test
