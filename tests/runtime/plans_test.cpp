#include "support/helpers.hpp"

namespace sep::test {
namespace {

const std::map<std::string, std::string> plan_files{
    {"lanes.csv", "from,to,cost,cap\nA,X,4,\nA,Y,6,9\nB,Y,3,\nB,Z,5,bad\nC,X,1,2\n"},
    {"wide.csv", "site,Z,2027,X\nA,1,2,\nB,4,5,6\n"},
    {"square.csv", "id,q,p\np,1,2\nq,3,4\n"},
    {"twice.csv", "a,b\n\"x,y\",z\nx,\"y,z\"\n1,2\n1,2\n"},
    {"months.csv", "month,n,kind\nJan,5,odd\nFeb,7,even\nMar,1,odd\nApr,3,even\n"}};

Interpreter with_plan_files(const std::string& statements) {
  Interpreter interpreter;
  interpreter.set_file_reader([](const std::string& path) { return std::optional(plan_files.at(path)); });
  const runtime::Reply loaded =
      interpreter.load(R"(table lanes = "lanes.csv" key from, to; table wide = "wide.csv" key site;
table square = "square.csv" key id; table months = "months.csv" key month; var unused;)" +
                       statements);
  REQUIRE_MESSAGE(loaded.ok(), said(loaded.diagnostics));
  return interpreter;
}

/// What the REPL shows for the last statement, or the error.
std::string shown(const std::string& text) {
  const std::size_t last = text.rfind(';') + 1;
  const runtime::Reply reply = with_plan_files(text.substr(0, last)).add(text.substr(last));
  return reply.ok() ? reply.text.substr(0, reply.text.size() - 1) : said(reply.diagnostics);
}

void check_shown(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [text, wanted] : cases) CHECK_MESSAGE(shown(text) == wanted, text);
}

TEST_CASE("a join warns of a key that looks misspelt, and not of one that is merely absent") {
  const auto warnings = [](const std::string& key, const std::string& options, const std::string& sum) {
    const Result result =
        solve("table c = \"c.csv\" key name; table e = \"e.csv\" " + options +
                  "; var x[e]; minimize sum((x - 1)^2); subject to cap[n in c if n.cap > 0]: " + sum + " <= n.cap",
              {{"c.csv", "name,cap\nSummer sale,5\nC12,5\nPlantA,5\nWinter,5\nWinters,0\n"},
               {"e.csv", "user,camp\nann,Summer sale\nann,C12\nbob,PlantA\nbob,Winter\ncy," + key + "\n"}});
    REQUIRE(result.status() == Status::optimal);
    return said(result.diagnostics());
  };
  for (const auto& [options, sum] : {std::pair("", "sum(x[k] for k in e if k.camp = n)"),
                                     std::pair("key user, camp", "sum(x[u, n] for (u, n) in e)")}) {
    for (const std::string slip : {"Sumer sale", "summer_sale", "Summer\u00A0sale", "Summre sale", "c12", "C-12",
                                   "Wintter", "Summersale", "Wïnter"})
      CHECK_MESSAGE(warnings(slip, options, sum).find("the key `" + slip + "` matches no") != std::string::npos, slip);
    for (const std::string other : {"C13", "C1", "C012", "PlantB", "Summer sole", "Autumn", "Winters", "C12", "C12+",
                                    "C12-", "C1.2", "Wonter", "Plant"})
      CHECK_MESSAGE(warnings(other, options, sum).empty(), other);
    CHECK(warnings("c12\ndi,winter", options, sum)
              .find("`c12` matches no index here, so its rows are left out, as are "
                    "those of 1 more key") != std::string::npos);
  }
}

TEST_CASE("tuples bind, select, slice and name their members") {
  check_shown({{"lanes.cost[\"B\", \"Y\"]", "3"},
               {"set O = lanes.from; param out[i in O] = sum(lanes.cost[i, j] for (i, j) in lanes); out",
                "[A: 10, B: 8, C: 1]"},
               {"set O = lanes.from; param out[i in O] = sum(2*lanes.cost[i, :]^2); out", "[A: 104, B: 68, C: 2]"},
               {"param i = \"A\"; count(j for (i, j) in lanes)", "5"},
               {"def into(j) = sum(lanes.cost[i, j] for (i, j) in lanes); into(\"X\")", "5"},
               {"lanes.cost[:, \"Y\"]", "[A: 6, B: 3]"},
               {"param p[l in lanes, t in 1..2] = l.cost*t; p[\"B\", :, 2] + p[(\"A\", \"X\"), 1]", "[Y: 10, Z: 14]"},
               {"param p[i in [\"B\", \"C\"], (i, j) in lanes] = lanes.cost[i, j]; p", "[B,Y: 3, B,Z: 5, C,X: 1]"},
               {"set S = [(m.kind, m.n) for m in months if 0 > 1]; count(k for (k, n) in S)", "0"},
               {"set S = [(m.kind, min(m.n, 3)) for m in months]; param p[(k, n) in S] = n; p",
                "[odd,3: 3, even,3: 3, odd,1: 1]"},
               {"count(l for l in lanes if l in [(\"A\", \"Y\"), (\"C\", \"Y\")])", "1"}});
}

TEST_CASE("wide tables, defaults and products go by name") {
  check_shown({{"columns(wide)", "[Z, 2027, X]"},
               {"wide[\"B\", 2027]", "5"},
               {"default(wide[:, \"X\"], -1)", "[A: -1, B: 6]"},
               {"param p[l in lanes] = default(wide[l.from, l.to], 10*l.cost); p",
                "[A,X: 40, A,Y: 60, B,Y: 30, B,Z: 4, C,X: 10]"},
               {"param p[m in months] = default(next(m, 2).n, 0); p", "[Jan: 1, Feb: 3, Mar: 0, Apr: 0]"},
               {"param v[k in square] = 10^position(k); square @ v", "[p: 120, q: 340]"},
               {"[[1, 2], [3, 4]] @ [[0, 1], [1, 0]]", "[[2, 1], [4, 3]]"},
               {"param D = [[1, 2], [3, 4]]; D[:, 2] @ D[1, :]", "10"}});
}

TEST_CASE("sets keep their order, and picked rows their columns") {
  check_shown({{"set odd = [m for m in months if m.kind = \"odd\"]; prev(last(odd)).n", "5"},
               {"param p[t in months] = sum(s.n for s in months if s < t); p", "[Jan: 0, Feb: 5, Mar: 12, Apr: 13]"},
               {"[m for m in months if m >= \"Mar\"]", "[Mar, Apr]"},
               {"cumsum(months.n)", "[Jan: 5, Feb: 12, Mar: 13, Apr: 16]"},
               {"[last([s.n for s in months if s.n <= t.n]) for t in months]", "[3, 3, 1, 3]"},
               {"[if m.n > 3 then 1/(m.n - 3) else 0 for m in months]", "[0.5, 0.25, 0, 0]"}});
}

TEST_CASE("functions of data and of vectors") {
  check_shown(
      {{"[round(-0.5), round(2.675, 2), round(1250, -2), floor(0.3/0.1), ceil(-0.2)]", "[-1, 2.68, 1300, 3, 0]"},
       {"[mod(-1, 4), mod(1, -4), mod(0.7, 0.1), factorial(0), choose(40, 20), choose(3, 5)]",
        "[3, -3, 0, 1, 137846528820, 0]"},
       {"[norminv(0.975), normcdf(norminv(1e-30))]", "[1.95996398454, 1e-30]"},
       {"[mean(months.n), prod(m.n for m in months), norm([3, -4]), norm([3, -4], 1), norm([3, -4], inf)]",
        "[4, 105, 5, 7, 4]"}});
}

TEST_CASE("a let may use any other member, whether or not it is linear in them") {
  check_shown({{"let f[n in 1..90] = if n <= 2 then 1 else f[n - 1] + f[n - 2]; f[30]", "832040"},
               {"let left[m in months] = m.n + default(left[next(m)], 0); left", "[Jan: 16, Feb: 11, Mar: 4, Apr: 3]"},
               {"let s[m in months] = max(0, default(s[prev(m)], 0) + 4 - m.n); s", "[Jan: 0, Feb: 0, Mar: 3, Apr: 4]"},
               {"let s[n in 1..3000] = if n = 3000 then 2 else mod(s[n + 1]^2, 7); s[1]", "4"},
               {"let a[t in 1..3] = default(b[t - 1], 1); let b[t in 1..3] = 2*a[t] + 1; b", "[3, 7, 15]"}});
}

TEST_CASE("a slip in the new forms gets its own message") {
  for (const auto& [text, wanted] : std::vector<std::pair<std::string, std::string>>{
           {"lanes.cost[\"A\", \"Z\"]", "has no element A,Z"},
           {"default(lanes.cap, 0)*2", "`bad` is not a number"},
           {"[m - 1 for m in months]", "write `prev(m)`"},
           {"[next(m) for m in months]", "if position(m) + 1 <= 4"},
           {"let s[m in months] = default(s[next(m)], s[\"Jan\"]); 1", "`s[Jan]` is defined in terms of itself"},
           {"let s[t in 1..2] = s[3 - t]^2; 1", "`s[1]` is defined in terms of itself, through s[2]"},
           {"wide @ months.n", "only the left has `Z`"},
           {"param p; p", "--set p=VALUE"},
           {"table t key a; 1", "--table t=FILE"},
           {"table t = \"twice.csv\" key a, b; 1", "the key `1,2` appears twice"},
           {"param mean = 2; mean([1, 2])", "the model has its own"},
           {"tan(1)", "sin(x)/cos(x)"},
           {"if 2 > 1", "this `if` has no `then`"},
           {"if 2 > 1 then 3", "add `else 0`"}})
    CHECK_MESSAGE(has(shown(text), wanted), shown(text));
}

TEST_CASE("a window leaves what testing every pair would") {
  for (const std::string test :
       {"s <= t and s > t - 3", "t - 0.3 < s*0.1 <= t", "abs(s - t) <= 2", "t - s < 4 and mod(s, 3) = mod(t, 3)",
        "mod(7*s, 31) >= t and s != 5", "s + 1 = t - 1"}) {
    const auto sums = [&](const std::string& filter) {
      return shown(fmt::format(
          "set T = 1..70; sum(t*t*sum(cumsum([s for s in T if {0}])) + t*sum(s^2 for s in T if {0}) for t in T)",
          filter));
    };
    CHECK(sums(test) == sums("not (not (" + test + "))"));
    CHECK(!has(sums(test), "error"));
  }
}

TEST_CASE("a chain gives what its terms written out give, and is reported") {
  const std::string start =
      "set T = 1..60; param d[t in T] = mod(7*t, 11); var x[T] >= 0; minimize sum(x^2) + unused^2;";
  const Result written = with_plan_files(start + "sum(x[k] - d[k] for k in 1..t) >= 0 for t in T").solve();
  const Result chained =
      with_plan_files(start + "let s[t in T] = default(s[prev(t)], 0) + x[t] - d[t]; s >= 0; let top = max(x)/sum(x)")
          .solve();
  REQUIRE(chained.status() == Status::optimal);
  CHECK(chained.objective() == near(written.objective()));
  CHECK(with_plan_files(start + "cumsum(x) >= cumsum(d)").solve().objective() == near(written.objective()));
  CHECK(chained.value("s[2]") == near(*written.value("x[1]") + *written.value("x[2]") - 10, 1e-8));
  CHECK(chained.values("s").size() == 60);
  CHECK(chained.value("top") > 0.0);
  CHECK(has(test::written(chained, runtime::Format::json), R"({"name": "s[60]", "value": 0})"));
}

TEST_CASE("a let follows its parameter, and can be defined again") {
  Interpreter model = with_plan_files("param k; let y = k*unused; minimize unused^2; floor: y >= 8");
  model.set_parameter("k", 2);
  CHECK(model.solve().value("unused") == 4);
  model.set_parameter("k", 4);
  CHECK(model.solve().value("unused") == 2);
  CHECK(model.add("let y = k + unused").text == "replaced y\n");
  CHECK(model.solve().value("unused") == 4);
  CHECK(has(model.explain("y").text, "y = 8"));
  CHECK(std::ranges::count(model.statements(), "param k = 4") == 1);
  CHECK(model.keys("lanes", 1) == std::vector<std::string>{"\"X\"", "\"Y\"", "\"Z\""});
}

TEST_CASE("a look-up that never matches draws a warning") {
  const auto warnings = [](const std::string& look_up) {
    return said(
        with_plan_files("minimize unused^2 + sum(default(" + look_up + ", 0) for l in lanes)").solve().diagnostics());
  };
  CHECK(has(warnings("wide[l.to, l.from]"), "never matches"));
  CHECK(warnings("wide[l.from, l.to]").empty());
}

}  // namespace
}  // namespace sep::test
