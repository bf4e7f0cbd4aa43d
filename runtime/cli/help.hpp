#pragma once

#include <array>
#include <string_view>

namespace sep::cli {

struct HelpTopic {
  std::string_view name, text;
};

inline constexpr auto help_topics = std::to_array<HelpTopic>({
    {"model", R"(A model needs no declarations. Type one statement a line:
  minimize 4*x1^2 + 10*x2^2
  total: sum(x) = 18
  4 <= x1 <= 14
  solve
Every unknown name is a variable, and x stands for x1, x2, ... together.
Name a constraint, as `total` is here, to replace it or to ask for its price.
)"},
    {"statements", R"(  param demand = 42                 a number, a list [1, 2], or param w[j in J] = j/2
  set J = 1..6                      a range, or the distinct values of a column
  table t = "plants.csv" key name   see `:help tables`
  def fuel(p, a) = a*p^2            a function
  let y[j in J] = x[j] + (if j = first(J) then 0 else y[prev(j)])   a named expression
  var x[J] >= 0, <= 9 integer       once there is a `var`, every variable needs one
  var b binary, s in [50, 80]       yes or no; one of a list
  var y >= 5, <= 9 or 0             within the bounds, or nothing
  minimize sum(fuel(x[j], j) for j in J if j != 2)
  cap[j in J]: x[j] <= 1 + j        a constraint for each j
  baseline x = t.current            today's plan, to compare the answer with
  print sum(x), price(cap)          runs after each solve
)"},
    {"functions", R"(  exp  log  ln  log2  log10  log1p  sqrt  abs  pow  tanh  sigmoid  sinh  cosh
  sin  cos  atan  erf  normcdf  normpdf  lgamma
  round  floor  ceil  mod  factorial  choose  norminv   of data
  mean  prod  norm  dot  cumsum      of vectors; D @ x for a matrix
  first(T)  last(T)  prev(t)  next(t)  position(t)      within a set
  columns(t)  default(t[i, j], 0)    for wide tables and empty cells
  sum(v)  count(v)  min(v)  max(v)   of a vector, or as in sum(f(j) for j in J)
  min(a, b)  max(a, b)               element by element
  piecewise(x, xs, ys)               straight lines through the points
  price(name)                        after a solve
Constants: inf, pi.
)"},
    {"tables", R"(  table plants = "plants.csv" key name
  var p[g in plants] >= g.pmin, <= g.pmax
  plants.cost          a column;  plants."Max MW" for any header
  plants.cost["Oak"]   one cell
  plants["Oak", "cost"]   the same, by its header
  table lanes = "lanes.csv" key origin, dest   then x[lanes], and `for (i, j) in lanes`
Add decimal "," or decimal "." if a cell such as 1,200 could be read either way.
A workbook gives its first sheet, or add sheet "NAME". For rows of totals, add totals skip or totals keep.
A name with * reads all matching files; split user promises that each user's rows are in one of them.
A file that has changed is read again at the next solve.
)"},
    {"prices", R"(A constraint's price is how much the best objective changes when its constant rises by one unit,
for minimize and maximize alike. `price(name)` gives it, and `:explain name` says how long it holds.
)"},
    {"keys", R"(  Tab      completes commands, names, columns, keys and paths
  Up       earlier lines; Ctrl-R searches them
  Ctrl-C   clears the line, or stops a solve
  Ctrl-D   leaves
)"},
});

}  // namespace sep::cli
