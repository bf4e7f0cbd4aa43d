#include <array>

#include "model/composition.hpp"
#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

std::array<Value, 2> aligned(Value a, Value b, const Frame& frame, const Place& place) {
  std::array pair{std::move(a), std::move(b)};
  align(pair, frame, place);
  return pair;
}

/// Turns a value whose variables have all cancelled into numbers.
void settle(Value& value) {
  if (!value.has_variables()) return;
  if (auto constants = constants_of(std::get<Separable>(value.data))) value.data = std::move(*constants);
}

void require_finite(const Column& numbers, const Value& shape, const Frame& frame, const Place& place) {
  const Index bad = solvers::first_not_finite(numbers);
  if (bad == no_index) return;
  fail(place, format("a variable meets a number that is not finite here{}", frame.locate(shape, bad)),
       "`inf` can only be a bound; check the data for a zero divisor or an overflow");
}

void require_finite(const Separable& expression, const Value& shape, const Frame& frame, const Place& place) {
  require_finite(expression.constant, shape, frame, place);
  for (const Part& part : expression.parts) {
    const Index bad = solvers::first_not_finite(part.weight);
    if (bad == no_index) continue;
    require_finite(tabulate(expression.cells, [&](std::size_t cell) { return cell == part.cell[bad] ? infinity : 0; }),
                   shape, frame, place);
  }
}

/// Widens the terms' places to the product that they are in, so that a message marks `6*x^2` and not just `x^2`.
Value rescaled(Value value, const Frame& frame, const Place& place) {
  auto& expression = std::get<Separable>(value.data);
  require_finite(expression, value, frame, place);
  if (expression.parts.size() == 1 && expression.parts[0].place.source == place.source) {
    lang::Span& span = expression.parts[0].place.span;
    if (span.begin >= place.span.begin && span.end <= place.span.end) span = place.span;
  }
  return value;
}

}  // namespace

Value composed(Operation fn, std::span<Value> args, std::vector<Column> numbers, const Frame& frame,
               const Place& place) {
  const Value shape = args[0].with(Column());
  std::vector<Separable> expressions;
  for (Value& arg : args) {
    expressions.push_back(separable_of(std::move(arg), place));
    if (fn != Fn::max && !(fn == Fn::select && expressions.size() == 1))
      require_finite(expressions.back().constant, shape, frame, place);
  }
  return shape.with(compose(fn, std::move(expressions), std::move(numbers), frame.environment->variables(), place));
}

Value defined(const Value& shape, Column numbers, const Frame& frame, const Place& place) {
  const Index bad = shape.cells() == 0 ? no_index : numbers.find(is_nan);
  if (bad == no_index || frame.environment->is_lenient()) return shape.with(std::move(numbers));
  fail(place, format("this has no value{}", frame.locate(shape, bad)),
       "check for the logarithm or root of a negative number, inf - inf, or a point outside a `piecewise`");
}

Value summed(const Value& items, const Indices& owner, const Value& shape, const Frame& frame, const Place& place) {
  if (items.has_variables()) return shape.with(std::get<Separable>(items.data).summed(owner, shape.cells()));
  return defined(shape, sum_by_owner(numbers_of(items, place), owner, shape.cells()), frame, place);
}

Value negate(Value value, const Place& place) {
  if (!value.has_variables()) return value.with(-numbers_of(value, place));
  std::get<Separable>(value.data).multiply(-1);
  return value;
}

Value add(Value a, Value b, bool subtract, const Frame& frame, const Place& place) {
  auto [left, right] = aligned(std::move(a), subtract ? negate(std::move(b), place) : std::move(b), frame, place);
  if (!left.has_variables() && !right.has_variables())
    return defined(left, map(decimal_sum, numbers_of(left, place), numbers_of(right, place)), frame, place);
  Value sum = left.with(Column());
  Separable expression = separable_of(std::move(left), place);
  expression.add(separable_of(std::move(right), place));
  sum.data = std::move(expression);
  return sum;
}

Value multiply(Value a, Value b, const Frame& frame, const Place& place) {
  std::array factors = aligned(std::move(a), std::move(b), frame, place);
  auto& [left, right] = factors;
  if (left.has_variables() && right.has_variables()) std::ranges::for_each(factors, settle);
  if (left.has_variables() && right.has_variables()) return composed(Fn::product, factors, {}, frame, place);
  if (right.has_variables()) std::swap(left, right);
  const Column factor = numbers_of(right, place);
  if (!left.has_variables()) {
    const Column other = numbers_of(left, place);
    const Column product = other * factor;
    return left.with(product.any(is_nan) ? map(solvers::times<double>, other, factor) : product);
  }
  std::get<Separable>(left.data).multiply(factor);
  return rescaled(std::move(left), frame, place);
}

Value divide(Value a, Value b, const Frame& frame, const Place& place) {
  std::array operands = aligned(std::move(a), std::move(b), frame, place);
  auto& [above, below] = operands;
  settle(below);
  if (below.has_variables()) return composed(Fn::quotient, operands, {}, frame, place);
  const Column divisor = numbers_of(below, place);
  if (const Index zero = divisor.find(is_zero); zero != no_index && below.cells() > 0) {
    if (frame.environment->is_lenient() && !above.has_variables())
      return above.with(
          map([](double u, double v) { return v == 0 ? not_a_number : u / v; }, numbers_of(above, place), divisor));

    fail(place, format("division by zero{}", frame.locate(below, zero)),
         "correct the data, or leave this element out with a filter");
  }
  if (!above.has_variables()) return defined(above, numbers_of(above, place) / divisor, frame, place);
  std::get<Separable>(above.data).divide(divisor);
  return rescaled(std::move(above), frame, place);
}

Value raise(Value base, Value exponent, const Frame& frame, const Place& place) {
  std::array operands = aligned(std::move(base), std::move(exponent), frame, place);
  auto& [below, above] = operands;
  if (above.has_variables()) {
    if (!below.has_variables() && numbers_of(below, place).any([](double value) { return !(value > 0); })) {
      fail(place, "a power with a variable in its exponent needs a positive base", "check the base");
    }
    Value logarithm = apply(primitives::log, {std::move(below)}, frame, place);
    return apply(primitives::exp, {multiply(std::move(above), std::move(logarithm), frame, place)}, frame, place);
  }
  const Column power = numbers_of(above, place);
  if (below.has_variables()) {
    require_finite(power, above, frame, place);
    return power.is(1) ? std::move(below) : composed(Fn::power, {&below, 1}, {power}, frame, place);
  }
  const auto to_power = [](double value, double p) {
    return p == 2 ? value * value : p == 0.5 ? std::sqrt(value) : std::pow(value, p);
  };
  return defined(below, map(to_power, numbers_of(below, place), power), frame, place);
}

Value apply(Operation fn, std::vector<Value> args, const Frame& frame, const Place& place) {
  align(args, frame, place);
  if (std::ranges::any_of(args, &Value::has_variables)) return composed(fn, args, {}, frame, place);
  const Column first = numbers_of(args[0], place);
  if (fn != Fn::max) return defined(args[0], apply_to_numbers(fn, first), frame, place);
  return args[0].with(map([](double a, double b) { return std::max(a, b); }, first, numbers_of(args[1], place)));
}

}  // namespace sep::runtime
