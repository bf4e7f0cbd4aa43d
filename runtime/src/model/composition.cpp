#include "model/composition.hpp"

#include "model/recurrence.hpp"
#include "model/tabulation.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// An expression in which each cell hangs on one variable; `variable` is empty if it is constant.
struct Single {
  Indices variable;
  Formula formula;
  Column matters = 1;  ///< 0 for a cell that is constant, whose variable could be any
};

void check_formula_size(std::size_t size, const Place& place) {
  if (size <= limits::formula_size) return;
  fail(place, format("this function of one variable is too long: the limit is {} operations", limits::formula_size),
       "simplify it, or give its inner part a variable of its own");
}

class Composer {
 public:
  Composer(Variables& variables, const Place& place) : variables_(variables), place_(place) {}

  Single collapse(Separable expression) {
    if (!follows_one_variable(expression)) variables_.set_aside_idle_terms(expression);
    if (expression.parts.empty()) return {{}, solvers::constant(expression.constant)};
    if (!follows_one_variable(expression))
      return expression.is_linear() && !variables_.has_composites(expression) ? collapse_linear(expression)
                                                                              : collapse_curved(expression);
    SumBuilder sum(expression.constant);
    Column matters = 0;
    for (const Part& part : expression.parts) {
      sum.add(part.weight, part.atom);
      matters = part.weight.any(is_zero) ? map(either, matters, part.weight) : 1;
    }
    return {expression.parts[0].variable, sum.build(), matters};
  }

  /// The variable that all the arguments hang on in each cell, if there is one.
  static std::optional<Indices> common_variable(std::span<const Single> singles) {
    Single all = singles[0];
    for (const Single& next : singles.subspan(1)) {
      if (next.variable.empty()) continue;
      if (all.variable.empty()) all = {next.variable, {}, 0};
      for (std::size_t cell = 0, size = all.variable == next.variable ? 0 : all.variable.size(); cell < size; ++cell) {
        if (all.matters[cell] != 0 && next.matters[cell] != 0 && all.variable[cell] != next.variable[cell])
          return std::nullopt;
      }
      if (!(all.variable == next.variable))
        all.variable = list_of(all.variable.size(),
                               [&](std::size_t cell) { return (all.matters[cell] != 0 ? all : next).variable[cell]; });
      if (&next != &singles.back()) all.matters = map(either, all.matters, next.matters);
    }
    return all.variable;
  }

 private:
  static double either(double a, double b) { return a != 0 || b != 0 ? 1 : 0; }

  static bool follows_one_variable(const Separable& expression) {
    return std::ranges::all_of(expression.parts, [&](const Part& part) {
      return part.cell.is_all(expression.cells) && part.variable == expression.parts[0].variable;
    });
  }

  static Column scaled_to_first(const LinearCells& linear) {
    Doubles scaled(linear.variable.size());
    for (std::size_t cell = 0; cell + 1 < linear.start.size(); ++cell) {
      for (std::size_t k = linear.start[cell]; k < linear.start[cell + 1]; ++k)
        scaled[k] = linear.coefficient[k] / linear.coefficient[linear.start[cell]];
    }
    return Column(std::move(scaled));
  }

  Single collapse_linear(const Separable& expression) {
    const LinearCells linear = linear_cells(expression);
    Vec<Index> variable = variables_.stand_ins({linear.start, linear.variable, scaled_to_first(linear)});
    Doubles slope(expression.cells);
    for (std::size_t cell = 0; cell < expression.cells; ++cell) {
      const std::size_t first = linear.start[cell];
      const std::size_t count = linear.count(cell);
      slope[cell] = count == 0 ? 0 : linear.coefficient[first];
      if (count < 2) variable[cell] = count == 0 ? expression.parts[0].variable[0] : linear.variable[first];
    }
    const Column slopes(std::move(slope));
    return {Indices(std::move(variable)), SumBuilder(expression.constant).add(slopes, {}).build(), slopes};
  }

  /// Cells with several entries of one part, as in log(sum(exp(a*x))) for a single x.
  Single collapse_curved(const Separable& whole) {
    const Variables::Mark mark = variables_.mark();
    if (std::optional<Single> single = on_one_variable(whole)) return std::move(*single);
    variables_.roll_back(mark);
    const Indices all = Indices::run(0, whole.cells);
    return {all.shifted(variables_.add(Composite{Composite::Type::sum, whole.cells, whole, all, place_})), {}};
  }

  std::optional<Single> on_one_variable(Separable expression) {
    if (std::ranges::any_of(expression.parts, &Part::is_linear)) {
      const Single line = collapse_linear(expression);
      const Column slope = solvers::as_line(line.formula)->slope;
      std::erase_if(expression.parts, [](const Part& part) { return part.is_linear(); });
      const Part merged{Indices::run(0, expression.cells), line.variable, slope, {}, {}};
      if (!slope.is(0))
        expression.parts.push_back(
            merged.gather(where(expression.cells, [&](std::size_t cell) { return slope[cell] != 0; })));
    }
    Vec<Index> variable(expression.cells, no_index);
    for (const Part& part : expression.parts) {
      for (std::size_t k = 0; k < part.size(); ++k) {
        Index& own = variable[part.cell[k]];
        if (own != no_index && own != part.variable[k]) return std::nullopt;
        own = part.variable[k];
      }
    }
    const Column matters =
        tabulate(expression.cells, [&](std::size_t c) { return variable[c] != no_index ? 1.0 : 0.0; });
    const Index any = *std::ranges::min_element(variable);
    std::ranges::replace(variable, no_index, any);
    SumBuilder sum(expression.constant);
    std::size_t size = 0;
    for (const Part& part : expression.parts) add_in_layers(part, expression.cells, sum, size);
    return Single{Indices(std::move(variable)), sum.build(), matters};
  }

  /// Layer d has each cell's d-th entry, or weight 0.
  void add_in_layers(const Part& part, std::size_t cells, SumBuilder& sum, std::size_t& size) const {
    const Buckets entries(part.cell, cells);
    std::size_t layers = 0;
    for (std::size_t cell = 0; cell < cells; ++cell) layers = std::max(layers, entries[cell].size());
    check_formula_size(size += layers * part.atom.size(), place_);
    for (std::size_t d = 0; d < layers; ++d) {
      const Indices chosen =
          list_of(cells, [&](std::size_t cell) { return d < entries[cell].size() ? entries[cell][d] : 0; });
      sum.add(
          tabulate(cells, [&](std::size_t cell) { return d < entries[cell].size() ? part.weight[chosen[cell]] : 0; }),
          part.atom.gather(chosen));
    }
  }

  Variables& variables_;
  const Place& place_;
};

/// Whether two linear expressions have, in each cell, the same single variable or a constant on one side.
bool share_one_variable(const Separable& a, const Separable& b) {
  if (a.parts.empty() || b.parts.empty()) return true;
  const LinearCells first = linear_cells(a);
  const LinearCells second = linear_cells(b);
  return first.variable.size() == a.cells && first.start == second.start && first.variable == second.variable;
}

/// A weight, a factor or an exponent of 0 wipes out an argument's terms, but not their domains.
void keep_domains_at_risk(Fn fn, std::span<const Separable> args, std::span<const Column> numbers,
                          Variables& variables) {
  const auto may_vanish = [&](const Separable& arg) {
    return (arg.parts.empty() && arg.constant.any(is_zero) && (fn == Fn::product || fn == Fn::quotient)) ||
           std::ranges::any_of(arg.parts, [](const Part& part) { return part.weight.any(is_zero); });
  };
  if (std::ranges::none_of(args, may_vanish) && !(fn == Fn::power && numbers[0].any(is_zero))) return;
  for (const Separable& arg : args) {
    for (const Part& part : arg.parts) variables.keep_domain(part);
  }
}

/// The product, quotient or maximum of each cell of `a` with that of `b`. The operands are all of `a`, then all of `b`.
Composite pairs_of(Fn fn, Separable a, Separable b, const Place& place) {
  const std::size_t size = a.cells;
  const auto joined = [size](const Column& first, const Column& second) {
    return first.uniform() && second.is(first[0])
               ? first
               : tabulate(2 * size, [&](std::size_t i) { return i < size ? first[i] : second[i - size]; });
  };
  Separable operands{2 * size, joined(a.constant, b.constant), std::move(a.parts)};
  for (Part& part : b.parts) {
    part.cell = part.cell.shifted(size);
    operands.parts.push_back(std::move(part));
  }
  return {fn == Fn::max ? Composite::Type::maximum : Composite::Type::product,
          size,
          std::move(operands),
          list_of(2 * size, [&](std::size_t i) { return i % size; }),
          place,
          joined(1, fn == Fn::quotient ? -1 : 1)};
}

/// A formula of a whole-number variable is tabulated in the end, so its test may be anything.
void check_condition(const Formula& test, const std::optional<Indices>& variable, const Variables& variables,
                     const Place& place) {
  if (!variable || !variables.composites_among(*variable).empty()) {
    fail_unsupported(place,
                     "a condition on variables must compare one variable, or one linear expression, and its branches "
                     "can hold only that",
                     "to switch other variables, declare `on binary` and tie them to it, as in `x <= most*on`");
  }
  const auto is_discrete = [&](std::size_t k) { return variables.is_discrete((*variable)[k]); };
  if (!solvers::as_line(test) && where(variable->size(), is_discrete).size() < variable->size())
    fail_unsupported(place, "a condition on a continuous variable must be linear in it",
                     "solve it for the variable, as in `x > 3 or x < -3` for `abs(x) > 3`");
}

/// For a formula without a variable, as a function of an empty sum is.
Separable constant_cells(const Formula& formula, std::size_t cells, const Place& place) {
  const Column values = formula.is_constant() ? formula.number(0) : tabulate(cells, [&](std::size_t cell) {
    return static_cast<double>(value_at(formula, cell, 0));
  });
  if (values.any(is_not_finite)) {
    fail(place, "this has no value, as no variable is left in it and its constant is outside its domain",
         "check for an empty sum or a coefficient of 0, and leave this element out with a filter");
  }
  return {cells, values, {}};
}

}  // namespace

Separable compose(Operation fn, std::vector<Separable> args, std::vector<Column> numbers, Variables& variables,
                  const Place& place) {
  if (args[0].cells == 0) return {0, 0, {}};
  if (variables.is_in_recursion() && std::ranges::any_of(args, has_placeholders)) fail_whole_let(place);
  const auto is_plain = [&](const Separable& arg) { return arg.is_linear() && !variables.has_composites(arg); };
  if (fn == Fn::max && std::ranges::all_of(args, is_plain) && !share_one_variable(args[0], args[1])) {
    // max(a, b) = a + max(b - a, 0), which is a function of one linear expression.
    Separable negated = args[0];
    negated.multiply(-1);
    args[1].add(std::move(negated));
    args[0].add(compose(fn, {std::move(args[1]), {args[0].cells, 0, {}}}, {}, variables, place));
    return std::move(args[0]);
  }
  const Variables::Mark mark = variables.mark();
  if (fn != Fn::select) keep_domains_at_risk(fn.fn, args, numbers, variables);
  const std::size_t cells = args[0].cells;
  Composer composer(variables, place);
  std::vector<Single> singles;
  std::vector<Formula> formulas;
  formulas.reserve(args.size());
  for (const Separable& arg : args) formulas.push_back(singles.emplace_back(composer.collapse(arg)).formula);
  const std::optional<Indices> variable = Composer::common_variable(singles);
  if (fn == Fn::select) check_condition(formulas[0], variable, variables, place);
  if (!variable && fn == Fn::data)
    fail_unsupported(place, "this takes data, or formulas of one whole-number variable, but it holds two",
                     "make one argument data");
  if (!variable) {
    variables.roll_back(mark);
    return members_of(pairs_of(fn.fn, std::move(args[0]), std::move(args[1]), place), variables);
  }
  if (fn == Fn::piecewise && !solvers::as_line(formulas[0])) {
    fail_unsupported(place, "the first argument of `piecewise` must be linear",
                     "give it a variable, or a sum of variables");
  }
  const Formula formula = make(fn, std::move(formulas), std::move(numbers));
  check_formula_size(formula.size(), place);
  if (variable->empty() || formula.is_constant()) return constant_cells(formula, cells, place);
  return Separable::of(*variable, formula, place);
}

Separable members_of(Composite composite, Variables& variables) {
  const auto [size, place] = std::pair(composite.size, composite.place);
  return Separable::of(Indices::run(variables.add(std::move(composite)), size), {}, place);
}

std::optional<Column> constants_of(const Separable& expression) {
  const bool may_cancel = expression.is_linear() && (expression.parts.size() != 1 || expression.parts[0].weight.is(0));
  if (!may_cancel || !linear_cells(expression).variable.empty()) return std::nullopt;
  return expression.constant;
}

}  // namespace sep::runtime
