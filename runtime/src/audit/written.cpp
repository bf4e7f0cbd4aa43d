#include "audit/written.hpp"
#include "model/tabulation.hpp"

namespace sep::runtime {
namespace {

using Wide = long double;

/// Closer than this share of its terms, a number is not told from the kink or the edge that it is near.
constexpr Wide written_noise = 1e-12L;

bool is_near_zero(Wide value, Wide size) { return std::abs(value) <= written_noise * size; }

/// The size is infinite after the root of a 0, and then says nothing.
bool is_zero_at(const Written& u) { return is_near_zero(u.value, std::isfinite(u.value_size) ? u.value_size : 0); }

/// f(u), given f and its two derivatives at u.
Written through(Written u, Wide value, Wide first, Wide second) {
  u.slope_size = std::abs(first) * u.slope_size + std::abs(second * u.slope) * u.value_size;
  u.value_size = std::abs(value) + std::abs(first) * u.value_size;
  u.slope *= first;
  u.value = value;
  return u;
}

/// For an argument that must not be negative, or with `either_sign`, that only must not be 0.
Written confined(Written u, bool either_sign = false) {
  const bool at_edge = is_near_zero(u.value, u.value_size);
  u.outside = u.outside || (!either_sign && u.value < 0 && !at_edge);
  u.at_edge = u.at_edge || at_edge;
  if (at_edge && !either_sign) u.value = std::max(u.value, Wide{0});
  return u;
}

Written written_primitive(const Primitive& function, Written u) {
  const auto [value, first, second] = function.at(u.value);
  if (function.has_domain()) u.value -= function.least_argument;
  u.at_pole = u.at_pole || (function.has_domain() && is_zero_at(u));
  return through(function.has_domain() ? confined(u) : u, value, first, second);
}

Written written_maximum(const Written& a, const Written& b) {
  Written larger = a.value > b.value || std::isnan(a.value) ? a : b;
  const Wide size = a.value_size + b.value_size;
  if (std::isfinite(size) && is_near_zero(a.value - b.value, size))
    std::tie(larger.slope, larger.value_size) = std::pair(not_a_number, size);
  larger.add(0, a);
  larger.add(0, b);
  return larger;
}

Written written_piecewise(const Written& u, std::span<const Column> points, std::size_t member) {
  const std::size_t count = points.size() / 2;
  std::size_t k = 1;
  while (k + 1 < count && points[k][member] < u.value) ++k;
  const Wide left = points[k - 1][member];
  const Wide right = points[k][member];
  const Wide rate = (Wide{points[count + k][member]} - points[count + k - 1][member]) / (right - left);
  Written result = through(u, points[count + k - 1][member] + rate * (u.value - left), rate, 0);
  result.value_size += std::abs(points[count + k - 1][member]) + std::abs(rate * left);
  const bool at_point = is_near_zero(u.value - left, u.value_size) || is_near_zero(u.value - right, u.value_size);
  if (at_point) result.slope = not_a_number;
  result.outside = result.outside || (!at_point && (u.value < left || u.value > right));
  return result;
}

}  // namespace

Written written_power(Written u, Wide p) {
  if (p < 0 || p != std::floor(p)) u = confined(u, p == std::floor(p));
  u.at_pole = u.at_pole || (p < 0 && is_zero_at(u));
  if (p == 2) return through(u, u.value * u.value, 2 * u.value, 2);
  const double quick = std::pow(static_cast<double>(u.value), static_cast<double>(p));
  const Wide value = std::isnormal(quick) && std::isnormal(static_cast<double>(u.value)) ? quick : std::pow(u.value, p);
  if (u.value != 0) return through(u, value, p * value / u.value, p * (p - 1) * value / u.value / u.value);
  return through(u, value, p == 0 ? 0 : p * std::pow(u.value, p - 1), 0);
}

Written written_product(const Written& a, const Written& b) {
  return {a.value * b.value,
          a.slope * b.value + a.value * b.slope,
          a.value_size * std::abs(b.value) + std::abs(a.value) * b.value_size,
          a.slope_size * b.value_size + a.value_size * b.slope_size,
          a.outside || b.outside,
          a.at_edge || b.at_edge,
          a.at_pole || b.at_pole,
          a.undefined || b.undefined};
}

void Written::add(long double weight, const Written& other) {
  outside = outside || other.outside;
  at_edge = at_edge || other.at_edge;
  at_pole = at_pole || other.at_pole;
  undefined = undefined || other.undefined;
  if (weight == 0) return;
  value += weight * other.value;
  slope += weight * other.slope;
  value_size += std::abs(weight) * other.value_size;
  slope_size += std::abs(weight) * other.slope_size;
}

Written evaluate_as_written(const Formula& formula, std::size_t member, const Written& x) {
  if (formula.fn() == Fn::variable) return x;
  const auto arg = [&](std::size_t i) { return evaluate_as_written(formula.arg(i), member, x); };
  const Written u = formula.fn() != Fn::sum ? arg(0) : Written{};
  switch (formula.fn()) {
    case Fn::variable:
    case Fn::sum: break;
    case Fn::product: return written_product(u, arg(1));
    case Fn::quotient: return written_product(u, written_power(arg(1), -1));
    case Fn::power: return written_power(u, formula.number(0)[member]);
    case Fn::primitive: return written_primitive(formula.primitive(), u);
    case Fn::abs: return written_maximum(u, through(u, -u.value, -1, 0));
    case Fn::max: return written_maximum(u, arg(1));
    case Fn::piecewise: return written_piecewise(u, formula.numbers(), member);
    case Fn::select: {
      const bool is_level = solvers::as_line(formula.arg(0)) ? u.value == 0 : is_near_zero(u.value, u.value_size);
      Written taken = arg(u.value >= 0 || is_level ? 1 : 2);
      if (is_near_zero(u.value, u.value_size)) taken.slope = not_a_number;
      return taken;
    }
    case Fn::table:
    case Fn::data: {
      const Wide value = value_at(formula, member, x.value);
      return {value, not_a_number, std::abs(value), 0, std::isnan(value)};
    }
  }
  Written sum{formula.number(0)[member], 0, std::abs(formula.number(0)[member]), 0};
  for (std::size_t i = 0; i < formula.args().size(); ++i) sum.add(formula.number(i + 1)[member], arg(i));
  return sum;
}

}  // namespace sep::runtime
