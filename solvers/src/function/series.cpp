#include "function/series.hpp"

#include <array>
#include <span>

#include "solvers/numbers.hpp"

namespace sep::solvers::asymptotic {
namespace {

constexpr std::size_t most_summands = 6;
using Taylor = std::array<Real, most_summands + 1>;

Real cancelled_sum(Real a, Real b) { return std::abs(a + b) <= 2 * rounding * std::abs(a) ? 0 : a + b; }

std::span<const Summand> exponent_of(const Order& order) {
  return order.exponent ? *order.exponent : std::span<const Summand>();
}

Order order_of(Real power, Summands exponent) {
  return {power, exponent.empty() ? nullptr : std::make_shared<const Summands>(std::move(exponent))};
}

Summands merged(std::span<const Summand> a, std::span<const Summand> b) {
  Summands sum;
  for (std::size_t i = 0, k = 0; i < a.size() || k < b.size();) {
    const int lead = i == a.size() ? -1 : k == b.size() ? 1 : compare(a[i].order, b[k].order);
    Summand next = lead >= 0 ? a[i++] : b[k++];
    if (lead == 0) next.coefficient = cancelled_sum(next.coefficient, b[k++].coefficient);
    if (next.coefficient != 0) sum.push_back(std::move(next));
  }
  return sum;
}

Order product(const Order& a, const Order& b) {
  return order_of(cancelled_sum(a.power, b.power), merged(exponent_of(a), exponent_of(b)));
}

Order to_power(const Order& order, Real power) {
  Summands exponent(exponent_of(order).begin(), exponent_of(order).end());
  for (Summand& summand : exponent) summand.coefficient *= power;
  return order_of(order.power * power, std::move(exponent));
}

/// The order of the largest part; nothing for an exact 0.
std::optional<Order> size_of(const Series& series) {
  return series.summands.empty() ? series.remainder : series.summands[0].order;
}

Series scaled_by(const Series& series, const Summand& factor) {
  Series result{{}, series.remainder ? std::optional(product(*series.remainder, factor.order)) : std::nullopt};
  for (const Summand& summand : series.summands) {
    result.summands.push_back({summand.coefficient * factor.coefficient, product(summand.order, factor.order)});
    if (!std::isnormal(result.summands.back().coefficient)) throw Unknown();
  }
  return result;
}

/// The power series with these coefficients, at an argument that tends to 0.
Series power_series(const Taylor& coefficients, const Series& small) {
  Series sum = single(coefficients[0]);
  const std::optional<Order> size = size_of(small);
  if (!size) return sum;
  if (coefficients.back() != 0) sum.remainder = to_power(*size, most_summands);
  Series power = single(1);
  for (std::size_t k = 1; k < most_summands && coefficients.at(k) != 0; ++k) {
    power = power * small;
    sum = sum + scaled_by(power, {coefficients.at(k), {}});
  }
  return sum;
}

/// The e of series = lead*(1 + e).
Series relative_to_lead(Series series) {
  const Summand lead = series.summands[0];
  series.summands.erase(series.summands.begin());
  return scaled_by(series, {1 / lead.coefficient, to_power(lead.order, -1)});
}

}  // namespace

Order power_of_t(Real power) {
  const Order log_of_t = order_of(0, {{1, {1, nullptr}}});
  return power == 0 ? Order{} : order_of(0, {{power, log_of_t}});
}

int compare(const Order& a, const Order& b) {
  const auto sign = [](Real value) { return value > 0 ? 1 : value < 0 ? -1 : 0; };
  const std::span<const Summand> first = exponent_of(a);
  const std::span<const Summand> second = exponent_of(b);
  for (std::size_t i = 0; a.exponent != b.exponent && (i < first.size() || i < second.size()); ++i) {
    const int lead = i == first.size() ? -1 : i == second.size() ? 1 : compare(first[i].order, second[i].order);
    const Real difference = cancelled_sum(lead >= 0 ? first[i].coefficient : 0, lead <= 0 ? -second[i].coefficient : 0);
    if (difference != 0) return sign(difference);
  }
  return sign(cancelled_sum(a.power, -b.power));
}

Series single(Real coefficient, const Order& order) {
  if (!std::isfinite(coefficient)) throw Unknown();
  return coefficient == 0 ? Series{} : Series{{{coefficient, order}}, std::nullopt};
}

Series operator+(const Series& a, const Series& b) {
  const bool first = !b.remainder || (a.remainder && compare(*a.remainder, *b.remainder) > 0);
  Series sum{merged(a.summands, b.summands), first ? a.remainder : b.remainder};
  std::erase_if(sum.summands,
                [&](const Summand& summand) { return sum.remainder && compare(summand.order, *sum.remainder) <= 0; });
  if (sum.summands.size() <= most_summands) return sum;
  sum.remainder = sum.summands[most_summands].order;
  sum.summands.resize(most_summands);
  return sum;
}

Series operator*(const Series& a, const Series& b) {
  Series result;
  if (const std::optional<Order> size = size_of(a); size && b.remainder)
    result.remainder = product(*size, *b.remainder);
  for (const Summand& summand : b.summands) result = result + scaled_by(a, summand);
  return result;
}

Series remainder_like(const Series& size) { return {{}, size_of(size)}; }

int divergence_of(const Series& series) {
  if (!series.summands.empty() && compare(series.summands[0].order, {}) > 0)
    return series.summands[0].coefficient > 0 ? 1 : -1;
  if (series.remainder && compare(*series.remainder, {}) >= 0) throw Unknown();
  return 0;
}

Series near_limit(Taylor2 (*function)(Real), const Series& u) {
  const bool has_constant = !u.summands.empty() && compare(u.summands[0].order, {}) == 0;
  const Real limit = has_constant ? u.summands[0].coefficient : 0;
  const Series step = u + single(-limit);
  const auto [value, first, second] = function(limit);
  return single(value) + step * single(first) + step * step * single(second / 2) + remainder_like(step * step * step);
}

Series raised(const Series& base, Real exponent) {
  if (exponent == 0) return single(1);
  if (base.summands.empty()) {
    if (exponent < 0) throw Unknown();
    return {{}, base.remainder ? std::optional(to_power(*base.remainder, exponent)) : std::nullopt};
  }
  Taylor binomial{1};
  for (std::size_t k = 1; k < binomial.size(); ++k)
    binomial.at(k) = binomial.at(k - 1) * (exponent - static_cast<Real>(k - 1)) / static_cast<Real>(k);
  const Summand& lead = base.summands[0];
  return scaled_by(power_series(binomial, relative_to_lead(base)),
                   {std::pow(lead.coefficient, exponent), to_power(lead.order, exponent)});
}

Series exponential_of(const Series& argument) {
  Summands large;
  Series small{{}, argument.remainder};
  Real factor = 1;
  for (const Summand& summand : argument.summands) {
    const int growth = compare(summand.order, {});
    if (growth == 0) factor = std::exp(summand.coefficient);
    if (growth != 0) (growth > 0 ? large : small.summands).push_back(summand);
  }
  const bool is_known = std::isnormal(factor) && (!argument.remainder || compare(*argument.remainder, {}) < 0);
  // However much is unknown of an exponent that falls for ever, half of its lead bounds the result.
  if (!is_known && !large.empty() && large[0].coefficient < 0)
    return {{}, order_of(0, {{large[0].coefficient / 2, large[0].order}})};
  if (!is_known) throw Unknown();
  Taylor taylor{1};
  for (std::size_t k = 1; k < taylor.size(); ++k) taylor.at(k) = taylor.at(k - 1) / static_cast<Real>(k);
  return scaled_by(power_series(taylor, small), {factor, order_of(0, std::move(large))});
}

Series logarithm_of(const Series& argument) {
  if (argument.summands.empty() || argument.summands[0].order.power != 0) throw Unknown();
  const Summand& lead = argument.summands[0];
  Taylor taylor{std::log(lead.coefficient)};
  for (std::size_t k = 1; k < taylor.size(); ++k) taylor.at(k) = (k % 2 == 1 ? 1 : -1) / static_cast<Real>(k);
  const std::span<const Summand> exponent = exponent_of(lead.order);
  return Series{{exponent.begin(), exponent.end()}, std::nullopt} + power_series(taylor, relative_to_lead(argument));
}

}  // namespace sep::solvers::asymptotic
