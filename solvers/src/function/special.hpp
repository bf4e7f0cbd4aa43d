#pragma once

#include <array>

namespace sep::solvers {

/// erfc(x)*exp(x^2)*(1 + 2*x) for x >= 0 is a smooth function of t = (x - erfc_pivot)/(x + erfc_pivot), on [-1, 1].
inline constexpr double erfc_pivot = 3.75;
/// Its Chebyshev coefficients, which are fitted to the C library's values on first use.
const std::array<double, 26>& erfc_coefficients();

/// B_2, B_4, ...: enough for Stirling's series and its derivatives from `stirling_from` up.
inline constexpr std::array bernoulli{1.0L / 6,  -1.0L / 30,     1.0L / 42, -1.0L / 30,
                                      5.0L / 66, -691.0L / 2730, 7.0L / 6,  -3617.0L / 510};
inline constexpr int stirling_from = 12;
/// Derivative number `order` + 1 of log(gamma(u)), for u >= 0.
long double polygamma(int order, long double u);

}  // namespace sep::solvers
