#include "model/formulas.hpp"

namespace sep::runtime {
namespace {

using solvers::constant;

Formula make_power(const Formula& base, const Column& exponent) {
  if (exponent.is(0)) return constant(1);
  if (exponent.is(1)) return base;
  if (base.is_constant())
    return constant(map([](double b, double p) { return std::pow(b, p); }, base.number(0), exponent));
  return {Fn::power, {base}, {exponent}};
}

/// The test becomes x - t or t - x, so that which side of t a point is on involves no rounding.
Formula make_select(std::vector<Formula> args) {
  const std::optional<Line> test = solvers::as_line(args[0]);
  if (!test) return {Fn::select, std::move(args)};
  if (test->slope.is(0) && test->constant.uniform()) return args[test->constant[0] >= 0 ? 1 : 2];
  if (std::ranges::all_of(args, &Formula::is_constant))
    return constant(map([](double u, double a, double b) { return u >= 0 ? a : b; }, test->constant, args[1].number(0),
                        args[2].number(0)));
  const auto shift = [](double a, double b) { return a == 0 || std::abs(a) == 1 ? b : as_decimal(b / std::abs(a)); };
  args[0] = SumBuilder(map(shift, test->slope, test->constant)).add(map(solvers::sign_of, test->slope), {}).build();
  return {Fn::select, std::move(args)};
}

}  // namespace

Column apply_to_numbers(Operation operation, const Column& argument) {
  if (operation.fn == Fn::abs) return map([](double u) { return std::abs(u); }, argument);
  return map(operation.primitive->value, argument);
}

Column piecewise_at(const Column& argument, std::span<const Column> points, std::size_t size) {
  const std::size_t count = points.size() / 2;
  return tabulate(size, [&](std::size_t i) {
    const double x = argument[i];
    if (x < points[0][i] || x > points[count - 1][i]) return not_a_number;
    std::size_t k = 1;
    while (points[k][i] < x) ++k;
    return std::lerp(points[count + k - 1][i], points[count + k][i],
                     (x - points[k - 1][i]) / (points[k][i] - points[k - 1][i]));
  });
}

bool same_column(const Column& a, const Column& b) {
  const auto differ = [](double x, double y) { return x != y ? 1.0 : 0.0; };
  return (!a.uniform() && a.from(0).data == b.from(0).data) ||
         ((a.uniform() || b.uniform() || a.stored() == b.stored()) && map(differ, a, b).is(0));
}

bool same_formula(const Formula& a, const Formula& b) {
  return a.is(b.operation()) && std::ranges::equal(a.numbers(), b.numbers(), same_column) &&
         std::ranges::equal(a.args(), b.args(), same_formula);
}

bool has_domain(const Formula& formula) {
  const bool is_root = formula.fn() == Fn::power && formula.number(0).any([](double p) { return p != std::floor(p); });
  return is_root || (formula.fn() == Fn::primitive && formula.primitive().has_domain()) ||
         formula.fn() == Fn::piecewise || std::ranges::any_of(formula.args(), has_domain);
}

bool has_kink(const Formula& formula) {
  return formula.is_kink() || formula.is_pointwise() || std::ranges::any_of(formula.args(), has_kink);
}

bool has_jump(const Formula& formula) {
  return formula.fn() == Fn::select || formula.is_pointwise() || std::ranges::any_of(formula.args(), has_jump);
}

bool needs_tabulation(const Formula& formula) {
  const bool has_curved_test = formula.fn() == Fn::select && !solvers::as_line(formula.arg(0));
  return formula.is_pointwise() || has_curved_test || std::ranges::any_of(formula.args(), needs_tabulation);
}

double table_at(const Formula& table, std::size_t member, double key) {
  const std::span<const Column> keys = table.numbers().first(table.numbers().size() / 2);
  const auto found =
      std::ranges::lower_bound(keys, as_decimal(key), {}, [&](const Column& own) { return own[member]; });
  const bool is_there = found != keys.end() && (*found)[member] == as_decimal(key);
  return is_there ? table.number(keys.size() + static_cast<std::size_t>(found - keys.begin()))[member] : not_a_number;
}

Formula substituted(const Formula& outer, const Formula& inner) {
  if (outer.fn() == Fn::variable) return inner;
  std::vector<Formula> args;
  for (const Formula& arg : outer.args()) args.push_back(substituted(arg, inner));
  return make(outer.operation(), std::move(args), {outer.numbers().begin(), outer.numbers().end()});
}

Formula combination(const Column& a, const Formula& first, const Column& b, const Formula& second) {
  return SumBuilder().add(a, first).add(b, second).build();
}

Formula make(Operation operation, std::vector<Formula> args, std::vector<Column> numbers) {
  if (operation.fn == Fn::sum) {
    SumBuilder sum(numbers[0]);
    for (std::size_t i = 0; i < args.size(); ++i) sum.add(numbers[i + 1], args[i]);
    return sum.build();
  }
  const Formula& first = args.front();
  const Formula& last = args.back();
  switch (operation.fn) {
    case Fn::power: return make_power(first, numbers[0]);
    case Fn::product:
      if (first.is_constant()) return scaled(first.number(0), last);
      if (last.is_constant()) return scaled(last.number(0), first);
      break;
    case Fn::quotient:
      if (last.is_constant()) return scaled(1 / last.number(0), first);
      if (first.is_constant()) return scaled(first.number(0), make_power(last, -1));
      break;
    case Fn::max:
      if (first.is_constant() && last.is_constant())
        return constant(map([](double a, double b) { return std::max(a, b); }, first.number(0), last.number(0)));
      break;
    case Fn::select: return make_select(std::move(args));
    case Fn::variable:
    case Fn::sum:
    case Fn::table:
    case Fn::data:
    case Fn::piecewise: break;
    case Fn::primitive:
    case Fn::abs:
      if (first.is_constant()) return constant(apply_to_numbers(operation, first.number(0)));
  }
  return {operation, std::move(args), std::move(numbers)};
}

Formula simplified(const Formula& formula) { return substituted(formula, {}); }

}  // namespace sep::runtime
