#pragma once

// log(sum(exp(u))) = level + log(sum(exp(u - level))), which keeps a soft maximum within the range of numbers.

#include "rewrite/outer_function.hpp"

namespace sep::runtime {

/// Whether `outer` is a logarithm, and `inner` a sum of exponentials with positive weights.
bool is_log_of_exponentials(const OuterFunction& outer, const Separable& inner);
/// For such a one, the logarithm of the sum at which `outer` has this value.
std::optional<double> exponent_at(const OuterFunction& outer, const Separable& inner, double value);
/// The largest exponent, as a new composite.
Separable largest_exponent(const Separable& inner, Variables& variables);
/// Takes `level` off every exponent, and keeps the value of outer(inner).
void lower_exponents(OuterFunction& outer, Separable& inner, double level);

}  // namespace sep::runtime
