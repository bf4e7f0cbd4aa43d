#pragma once

#include <map>

#include "model/formulas.hpp"

namespace sep::runtime {

/// Generators with whole exponents, in rising order of generator.
using Monomial = std::vector<std::pair<int, int>>;
/// Coefficients are columns, so one calculation serves many members.
using Polynomial = std::map<Monomial, Column>;

/// A function of x that polynomials treat as a symbol.
struct Generator {
  enum class Type : std::uint8_t { x, shift, sum, power, primitive };

  Type type = Type::x;
  Polynomial argument;
  Column number;  ///< a shift is x - number, and a power has this exponent
  const Primitive* primitive = nullptr;
  Polynomial derivative;

  [[nodiscard]] bool is_line() const { return type == Type::x || type == Type::shift; }
};

/// A polynomial as factor*cofactor, where the factor holds all that its terms have in common.
struct Factored {
  Polynomial whole;
  Monomial factor;
  Polynomial cofactor;
  Polynomial expanded;  ///< the cofactor with its sums multiplied out, so that like terms have cancelled
};

/// Thrown when a calculation grows past any formula that a person would write.
struct TooIntricate : std::exception {};

/// Formulas as ratios of polynomials in x, powers and primitive functions, which differentiation never
/// leaves. Intervals stall on a second derivative whose terms cancel; here they cancel first.
class Algebra {
 public:
  Algebra();

  Polynomial convert(const Formula& formula);
  [[nodiscard]] Polynomial derivative(const Polynomial& polynomial) const;
  [[nodiscard]] Factored factor(Polynomial polynomial) const;
  /// Each one's argument uses only those before it.
  [[nodiscard]] const std::vector<Generator>& generators() const { return generators_; }

 private:
  /// The number of that generator, which is added if it is new.
  int intern(Generator generator);
  /// With `x` in the place of the variable.
  Polynomial convert(const Formula& formula, const Polynomial& x);
  [[nodiscard]] Polynomial derivative_of_generator(int id);
  Polynomial as_one_term(Polynomial polynomial);
  Polynomial convert_power(const Formula& formula, const Polynomial& x);
  [[nodiscard]] int next_to_expand(const Polynomial& polynomial) const;

  std::vector<Generator> generators_;
};

}  // namespace sep::runtime
