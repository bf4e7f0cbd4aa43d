#include "model/tabulation.hpp"

#include "model/environment.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// An expression at every value of each cell's variable.
struct Tabulated {
  Vec<Index> variable;  ///< `no_index` where the cell is constant
  std::vector<std::vector<double>> keys;
  std::vector<std::vector<long double>> values;
};

[[noreturn]] void fail_not_discrete(const Place& place, std::string_view what, std::string_view why) {
  fail_unsupported(place, format("{} takes data, or a formula of one whole-number variable, but {}", what, why),
                   "declare a variable `integer` for it, and tie that to the others by constraints");
}

Tabulated tabulated_cells(const Separable& expression, const Frame& frame, const Place& place) {
  const Variables& variables = frame.environment->variables();
  Tabulated table{Vec<Index>(expression.cells, no_index)};
  table.keys.resize(expression.cells);
  table.values.resize(expression.cells);
  std::size_t work = 0;
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0; k < part.size(); ++k) {
      const Index j = part.variable[k];
      const Index cell = part.cell[k];
      if (!variables.is_discrete(j) || (table.variable[cell] != no_index && table.variable[cell] != j))
        fail_not_discrete(place, "the end of a range", format("this holds {}", variables.name(j)));
      if (std::exchange(table.variable[cell], j) == no_index) {
        const auto [lower, upper] = frame.environment->range_of(j);
        table.keys[cell] = variables.values_between(j, lower, upper, place);
        table.values[cell].assign(table.keys[cell].size(), expression.constant[cell]);
      }
      work += table.keys[cell].size();
      if (work > limits::tabulated_terms)
        fail(place, format("this is too large to tabulate: the limit is {} terms", limits::tabulated_terms),
             format("give {} tighter bounds", variables.name(j)));
      for (std::size_t v = 0; v < table.keys[cell].size(); ++v)
        table.values[cell][v] += part.weight[k] * value_at(part.atom, k, table.keys[cell][v]);
    }
  }
  return table;
}

}  // namespace

long double value_at(const Formula& formula, std::size_t member, long double x) {
  const auto arg = [&](std::size_t i) { return value_at(formula.arg(i), member, x); };
  const auto plain = [&](std::size_t i) { return static_cast<double>(arg(i)); };
  switch (formula.fn()) {
    case Fn::variable: return x;
    case Fn::sum: break;
    case Fn::product: return solvers::times(arg(0), arg(1));
    case Fn::quotient: return arg(0) / arg(1);
    case Fn::power: return std::pow(arg(0), static_cast<long double>(formula.number(0)[member]));
    case Fn::primitive: return formula.primitive().at(arg(0)).value;
    case Fn::abs: return std::abs(arg(0));
    case Fn::max: {
      const std::array sides{arg(0), arg(1)};
      return std::isnan(sides[1]) ? sides[1] : std::max(sides[0], sides[1]);
    }
    case Fn::piecewise: return piecewise_at(plain(0), formula.gather(Indices::run(member, 1)).numbers(), 1)[0];
    case Fn::select: {
      const long double test = arg(0);
      return std::isnan(test) ? test : arg(test >= 0 ? 1 : 2);
    }
    case Fn::table: return table_at(formula, member, plain(0));
    case Fn::data: return apply_data_function(formula.number(0)[member], as_decimal(plain(0)), as_decimal(plain(1)));
  }
  long double sum = formula.number(0)[member];
  long double size = std::abs(sum);
  for (std::size_t i = 0; i < formula.args().size(); ++i) {
    const long double term = formula.number(i + 1)[member] == 0 ? 0 : formula.number(i + 1)[member] * arg(i);
    sum += term;
    size += std::abs(term);
  }
  // n/3 is held as n times a rounded third, and must still be whole where n is a multiple of 3.
  const bool is_whole = std::abs(sum - std::round(sum)) <= solvers::epsilon * size && size < 1e12;
  return is_whole ? std::round(sum) : sum;
}

void require_discrete(const Separable& expression, const Frame& frame, const Place& place, std::string_view what) {
  const Variables& variables = frame.environment->variables();
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0; k < part.size(); ++k) {
      const Index j = part.variable[k];
      if (variables.is_discrete(j)) continue;
      fail_not_discrete(place, what,
                        j < variables.visible() ? format("{} is continuous", variables.name(j)) : "this holds several");
    }
  }
}

std::array<Column, 2> reach_of(const Separable& expression, const Frame& frame, const Place& place) {
  const Tabulated table = tabulated_cells(expression, frame, place);
  Doubles least = expression.constant.expand(expression.cells);
  Doubles most = least;
  for (std::size_t cell = 0; cell < expression.cells; ++cell) {
    for (std::size_t v = 0; v < table.values[cell].size(); ++v) {
      const double end = as_decimal(static_cast<double>(table.values[cell][v]));
      if (end != std::floor(end)) {
        fail(place,
             format("a range needs whole numbers, but this is {} at {} = {}", show(end),
                    frame.environment->variables().name(table.variable[cell]), show(table.keys[cell][v])),
             "`a..b` counts from a to b in steps of 1");
      }
      least[cell] = v == 0 ? end : std::min(least[cell], end);
      most[cell] = v == 0 ? end : std::max(most[cell], end);
    }
  }
  return {Column(std::move(least)), Column(std::move(most))};
}

Separable as_tables(const Separable& expression, const Frame& frame, const Place& place) {
  const Tabulated table = tabulated_cells(expression, frame, place);
  const Indices cells = where(expression.cells, [&](std::size_t cell) { return !table.keys[cell].empty(); });
  std::size_t longest = 0;
  for (const std::vector<double>& keys : table.keys) longest = std::max(longest, keys.size());
  if (longest == 0) return {expression.cells, expression.constant, {}};
  std::vector<Column> numbers(2 * longest);
  for (std::size_t v = 0; v < longest; ++v) {
    // A shorter table repeats its last entry.
    const auto entry = [&](std::size_t k) { return std::min(v, table.keys[cells[k]].size() - 1); };
    numbers[v] = tabulate(cells.size(), [&](std::size_t k) { return table.keys[cells[k]][entry(k)]; });
    numbers[longest + v] =
        tabulate(cells.size(), [&](std::size_t k) { return static_cast<double>(table.values[cells[k]][entry(k)]); });
  }
  return {
      expression.cells,
      tabulate(expression.cells,
               [&](std::size_t cell) { return table.keys[cell].empty() ? expression.constant[cell] : 0; }),
      {{cells, Indices(table.variable).gather(cells), 1, Formula(Fn::table, {Formula()}, std::move(numbers)), place}}};
}

}  // namespace sep::runtime
