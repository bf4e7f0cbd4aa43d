#include "function/special.hpp"

#include <cmath>
#include <numbers>

namespace sep::solvers {
namespace {

long double scaled_erfc(long double x) {
  if (x < 30) return std::erfc(x) * std::exp(x * x);
  long double series = 1;
  for (int k = 12; k > 0; --k) series = 1 - series * (2 * k - 1) / (2 * x * x);
  return series * std::numbers::inv_sqrtpi_v<long double> / x;
}

}  // namespace

const std::array<double, 26>& erfc_coefficients() {
  static const auto fitted = [] {
    constexpr int nodes = 48;
    std::array<long double, 26> sums{};
    for (int node = 0; node < nodes; ++node) {
      const long double angle = std::numbers::pi_v<long double> * (node + 0.5L) / nodes;
      const long double x = erfc_pivot * (1 + std::cos(angle)) / (1 - std::cos(angle));
      const long double value = scaled_erfc(x) * (1 + 2 * x);
      for (std::size_t k = 0; k < sums.size(); ++k) sums.at(k) += value * std::cos(static_cast<long double>(k) * angle);
    }
    std::array<double, 26> coefficients{};
    for (std::size_t k = 0; k < sums.size(); ++k)
      coefficients.at(k) = static_cast<double>(sums.at(k) * (k == 0 ? 1 : 2) / nodes);
    return coefficients;
  }();
  return fitted;
}

/// By Euler and Maclaurin's sum for Hurwitz's zeta function, of which it is a multiple.
long double polygamma(int order, long double u) {
  const long double n = order;
  long double sum = 0;
  for (; u < 2 * stirling_from; ++u) sum += std::pow(u, -n - 1);
  const long double power = std::pow(u, -n);
  sum += (order == 0 ? -std::log(u) : power / n) + power / u / 2;
  long double factor = power * (n + 1) / (2 * u * u);
  for (std::size_t k = 0; k < bernoulli.size(); ++k) {
    sum += bernoulli.at(k) * factor;
    const auto next = static_cast<long double>(2 * k + 2);
    factor *= (n + next) * (n + next + 1) / ((next + 1) * (next + 2) * u * u);
  }
  for (int k = 2; k <= order; ++k) sum *= k;
  return order % 2 == 0 ? -sum : sum;
}

}  // namespace sep::solvers
