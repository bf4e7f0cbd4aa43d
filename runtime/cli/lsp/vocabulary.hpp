#pragma once

#include <array>
#include <string_view>

namespace sep::lsp {

inline constexpr auto keywords = std::to_array<std::string_view>(
    {"param",   "let",     "set",    "table",    "def",     "var",    "minimize", "maximize",
     "subject", "to",      "print",  "baseline", "for",     "in",     "if",       "then",
     "else",    "and",     "or",     "not",      "integer", "binary", "key",      "decimal",
     "sheet",   "headers", "totals", "split",    "skip",    "keep",   "inf",      "pi"});

struct FunctionHelp {
  std::string_view call, meaning;

  [[nodiscard]] std::string_view name() const { return call.substr(0, call.find('(')); }
};

/// A test holds this to the functions that there are.
inline constexpr auto function_helps = std::to_array<FunctionHelp>({
    {"sum(v)", "The sum of a vector, or as in `sum(f(j) for j in J)`."},
    {"count(v)", "How many members a set or a vector has."},
    {"mean(v)", "The average of a vector."},
    {"prod(v)", "The product of a vector."},
    {"min(a, b, ...)", "The least of its arguments, element by element; or the least element of one vector."},
    {"max(a, b, ...)", "The largest of its arguments, element by element; or the largest element of one vector."},
    {"norm(v, p)", "The length of a vector. `p` is 1, 2 or inf, and 2 if left out."},
    {"dot(a, b)", "The sum of the products of two vectors' elements."},
    {"cumsum(v)", "The running totals of a vector."},
    {"sqrt(x)", "The square root."},
    {"pow(x, p)", "`x^p`."},
    {"piecewise(x, xs, ys)", "Straight lines through the points (xs, ys)."},
    {"round(x, digits)", "Data, rounded to so many decimals, or to none."},
    {"floor(x)", "Data, rounded down."},
    {"ceil(x)", "Data, rounded up."},
    {"mod(a, b)", "The remainder of a after division by b."},
    {"factorial(n)", "1*2*...*n, of data."},
    {"choose(n, k)", "The number of ways to pick k of n, of data."},
    {"norminv(p)", "The quantile of the standard normal distribution, of data."},
    {"first(T)", "The first member of a set."},
    {"last(T)", "The last member of a set."},
    {"prev(t, k)", "The member k places before t in its set; one place if k is left out."},
    {"next(t, k)", "The member k places after t in its set; one place if k is left out."},
    {"position(t)", "The place of t in its set, from 1."},
    {"columns(t)", "The headers of a table's columns other than its keys, as a set."},
    {"default(lookup, otherwise)", "The look-up, or `otherwise` where its key is missing or its cell is empty."},
    {"price(constraint)", "How much the objective changes when the constraint's constant rises by one. For `print`."},
    {"abs(x)", "The absolute value."},
    {"exp(x)", "e to the power x."},
    {"log(x)", "The natural logarithm."},
    {"ln(x)", "The natural logarithm."},
    {"log2(x)", "The logarithm to base 2."},
    {"log10(x)", "The logarithm to base 10."},
    {"log1p(x)", "`log(1 + x)`, accurate for small x."},
    {"tanh(x)", "The hyperbolic tangent."},
    {"sigmoid(x)", "`1/(1 + exp(-x))`."},
    {"sinh(x)", "The hyperbolic sine."},
    {"cosh(x)", "The hyperbolic cosine."},
    {"sin(x)", "The sine, of radians."},
    {"cos(x)", "The cosine, of radians."},
    {"atan(x)", "The inverse tangent, in radians."},
    {"erf(x)", "The error function."},
    {"normcdf(x)", "The standard normal distribution function."},
    {"normpdf(x)", "The standard normal density."},
    {"lgamma(x)", "The logarithm of the gamma function."},
});

}  // namespace sep::lsp
