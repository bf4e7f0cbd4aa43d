// Functions of data, and so of a whole-number variable, for which they are tabulated.

#include <array>
#include <numbers>

#include "model/builtins/builtins.hpp"
#include "model/composition.hpp"
#include "model/environment.hpp"
#include "model/tabulation.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

bool is_count(double value) { return value >= 0 && solvers::is_exactly_whole(value); }

// Decimals mean what they say, so floor(0.3/0.1) is 3.
double floor_of(double value, double /*unused*/) {
  return std::isinf(value) ? value : solvers::whole_toward(value, -1);
}

double rounded(double value, double places) {
  if (places != std::floor(places) || std::abs(places) > 22) return not_a_number;
  const double ten = std::pow(10, std::abs(places));
  const double size = places >= 0 ? std::abs(value) * ten : std::abs(value) / ten;
  if (size >= 0x1p52) return value;
  const double whole = size == std::floor(size) ? size : std::floor(floor_of(2 * size, 0) / 2 + 0.5);
  return std::copysign(places >= 0 ? whole / ten : whole * ten, value) + 0.0;
}

double modulo(double value, double divisor) {
  if (divisor == 0 || !std::isfinite(value) || !std::isfinite(divisor)) return not_a_number;
  if (value != std::floor(value) || divisor != std::floor(divisor))
    return decimal_sum(value, -divisor * floor_of(value / divisor, 0));
  const double rest = std::fmod(value, divisor);
  return rest != 0 && (rest < 0) != (divisor < 0) ? rest + divisor : rest + 0.0;
}

double factorial_of(double n, double /*unused*/) {
  long double product = 1;
  for (int k = 2; k <= std::min(n, 171.0); ++k) product *= k;
  return is_count(n) ? static_cast<double>(product) : not_a_number;
}

double binomial(double n, double k) {
  if (!is_count(n) || k != std::floor(k)) return not_a_number;
  long double ways = k < 0 || k > n ? 0 : 1;
  for (int i = 1; i <= std::min(k, n - k) && ways <= std::numeric_limits<double>::max(); ++i)
    ways = ways * (n - i + 1) / i;
  return static_cast<double>(std::round(ways));
}

/// Newton's method on the logarithm of the lower tail, which is concave, so that it cannot overshoot from the left.
double normal_quantile(double p, double /*unused*/) {
  if (!(p > 0 && p < 1)) return p == 0 ? -infinity : p == 1 ? infinity : not_a_number;
  if (p == 0.5) return 0;
  const long double tail = std::min<long double>(p, 1.0L - p);
  long double z = -std::sqrt(-2 * std::log(tail));
  for (int step = 0; step < 8; ++step) {
    const long double below = std::erfc(-z / std::numbers::sqrt2_v<long double>) / 2;
    z -= std::log(below / tail) * below * std::sqrt(2 * std::numbers::pi_v<long double>) * std::exp(z * z / 2);
  }
  return static_cast<double>(p < 0.5 ? z : -z);
}

double ceiling_of(double value, double /*unused*/) { return 0 - floor_of(-value, 0); }

/// A `data` node names one by its place here.
constexpr std::array data_functions{rounded, floor_of, ceiling_of, modulo, factorial_of, binomial, normal_quantile};

/// `function` of the arguments, with 0 for a missing second one. NaN means that it has no value.
Value on_data(const Call& call, double (*function)(double, double), std::string_view needs) {
  std::array sides{call.argument(0), call.node.children.size() > 1 ? call.argument(1) : Value{Column(0)}};
  align(sides, call.frame, call.place());
  for (Value& side : sides) {
    if (auto constants = side.has_variables() ? constants_of(std::get<Separable>(side.data)) : std::nullopt)
      side.data = std::move(*constants);
  }
  if (std::ranges::any_of(sides, &Value::has_variables)) {
    const auto which = static_cast<double>(std::ranges::find(data_functions, function) - data_functions.begin());
    Value value = composed(Fn::data, sides, {which}, call.frame, call.place());
    require_discrete(std::get<Separable>(value.data), call.frame, call.place(), format("`{}`", call.node.text));
    return value;
  }
  const Column first = numbers_of(sides[0], call.place());
  const Column second = numbers_of(sides[1], call.place());
  const Column values = map(function, first, second);
  const Index bad = sides[0].cells() > 0 ? values.find(is_nan) : no_index;
  if (bad == no_index || call.frame.environment->is_lenient()) return sides[0].with(values);
  fail(call.place(),
       format("`{}` has no value at {}{}{}", call.node.text, show(first[bad]),
              call.node.children.size() > 1 ? ", " + show(second[bad]) : "", call.frame.locate(sides[0], bad)),
       format("it needs {}", needs));
}

}  // namespace

double apply_data_function(double which, double first, double second) {
  return data_functions.at(static_cast<std::size_t>(which))(first, second);
}

Value call_round(const Call& call) { return on_data(call, rounded, "a whole number of places, from -22 to 22"); }
Value call_floor(const Call& call) { return on_data(call, floor_of, "a number"); }
Value call_ceil(const Call& call) { return on_data(call, ceiling_of, "a number"); }
Value call_mod(const Call& call) { return on_data(call, modulo, "finite numbers, and a divisor other than 0"); }
Value call_factorial(const Call& call) {
  return on_data(call, factorial_of, "a whole number from 0 up; for others, there is `exp(lgamma(x + 1))`");
}
Value call_choose(const Call& call) { return on_data(call, binomial, "whole numbers, the first from 0 up"); }
Value call_norminv(const Call& call) { return on_data(call, normal_quantile, "a probability, from 0 to 1"); }

}  // namespace sep::runtime
