// The fast evaluator: each node of a formula is one vector loop over a batch of members.

#include "formula/formula.hpp"
#include "kernels/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

/// f and its first two derivatives.
struct Outer {
  V value, first, second;
};

class BatchEvaluator {
 public:
  BatchEvaluator(std::size_t first, std::size_t count, const double* x) : first_(first), count_(count), x_(x) {}

  /// `spare` has room for three arrays for each level below this one.
  void run(const Formula& formula, const Jets& out, double* spare) const {
    if (formula.fn() == Fn::variable) return line(View{nullptr, 1}, View{}, out);
    if (formula.fn() == Fn::sum) return sum(formula, out, spare);
    run(formula.arg(0), out, spare);
    if (formula.args().size() == 1) return apply(formula, out);
    const Jets right = carve(spare);
    run(formula.arg(1), right, spare + 3 * count_);
    return formula.fn() == Fn::product ? multiply(out, right) : divide(out, right);
  }

  [[nodiscard]] bool has_trouble(const Jets& out) const {
    V bad = all(0);
    across(count_, [&](auto at) HWY_ATTR {
      const V mixed = hn::Abs(at(out.value)) + hn::Abs(at(out.slope)) + hn::Abs(at(out.curvature));
      bad = hn::IfThenElse(hn::IsFinite(mixed), bad, all(1));
    });
    return total(bad) > 0;
  }

 private:
  [[nodiscard]] Jets carve(double* spare) const { return {spare, spare + count_, spare + 2 * count_}; }

  void line(View slope, View constant, const Jets& out) const {
    across(count_, [&](auto at) HWY_ATTR {
      at.put(out.value, at(slope) * at(x_) + at(constant));
      at.put(out.slope, at(slope));
      at.put(out.curvature, all(0));
    });
  }

  void sum(const Formula& formula, const Jets& out, double* spare) const {
    std::size_t terms = formula.args().size();
    const bool has_line = terms > 0 && formula.arg(terms - 1).fn() == Fn::variable;
    line(has_line ? formula.number(terms--).from(first_) : View{}, formula.number(0).from(first_), out);
    const Jets term = carve(spare);
    for (std::size_t i = 0; i < terms; ++i) {
      run(formula.arg(i), term, spare + 3 * count_);
      const View weights = formula.number(i + 1).from(first_);
      across(count_, [&](auto at) HWY_ATTR {
        const V weight = at(weights);
        at.put(out.value, weight * at(term.value) + at(out.value));
        at.put(out.slope, weight * at(term.slope) + at(out.slope));
        at.put(out.curvature, weight * at(term.curvature) + at(out.curvature));
      });
    }
  }

  void multiply(const Jets& a, const Jets& b) const {
    across(count_, [&](auto at) HWY_ATTR {
      const V value = at(a.value);
      const V slope = at(a.slope);
      at.put(a.value, value * at(b.value));
      at.put(a.slope, slope * at(b.value) + value * at(b.slope));
      at.put(a.curvature, at(a.curvature) * at(b.value) + all(2) * slope * at(b.slope) + value * at(b.curvature));
    });
  }

  void divide(const Jets& a, const Jets& b) const {
    across(count_, [&](auto at) HWY_ATTR {
      const V inverse = all(1) / at(b.value);
      const V value = at(a.value) / at(b.value);
      const V slope = (at(a.slope) - value * at(b.slope)) * inverse;
      at.put(a.value, value);
      at.put(a.slope, slope);
      at.put(a.curvature, (at(a.curvature) - all(2) * slope * at(b.slope) - value * at(b.curvature)) * inverse);
    });
  }

  template <class Function>
  void chain(const Jets& u, Function function) const {
    across(count_, [&](auto at) HWY_ATTR {
      const Outer f = function(at(u.value), at);
      const V slope = at(u.slope);
      at.put(u.value, f.value);
      at.put(u.slope, f.first * slope);
      at.put(u.curvature, f.second * slope * slope + f.first * at(u.curvature));
    });
  }

  void power(const Column& exponents, const Jets& out) const {
    const double p = exponents[0];
    if (exponents.is(2)) return chain(out, [](V u, auto) HWY_ATTR { return Outer{u * u, u + u, all(2)}; });
    const bool simple = exponents.uniform() && is_simple_exponent(p);
    const View view = exponents.from(first_);
    chain(out, [&](V u, auto at) HWY_ATTR {
      const V exponent = at(view);
      // A base that is not positive gives NaN here, which sends the member to the careful evaluator.
      const V value =
          simple ? raise(u, p) : hn::IfThenElse(hn::Gt(u, all(0)), exp(exponent * log(u)), all(not_a_number));
      const V inverse = all(1) / u;
      const V first = exponent * value * inverse;
      return Outer{value, first, (exponent - all(1)) * first * inverse};
    });
  }

  static Outer logarithm(V value, V argument) {
    const V inverse = all(1) / hn::Max(argument, all(0));
    return {value, inverse, hn::Neg(inverse * inverse)};
  }

  static Outer hyperbolic_tangent(V u) {
    const V decay = exp(all(-2) * hn::Abs(u));
    const V secant_squared = all(4) * decay / ((all(1) + decay) * (all(1) + decay));
    const V value = hn::Tanh(tag, clamp(u, all(-20), all(20)));
    return {value, secant_squared, all(-2) * value * secant_squared};
  }

  static Outer logarithm_of_one_plus(V u) {
    const V rounded = all(1) + u;
    return logarithm(log(rounded) + (u - (rounded - all(1))) / rounded, rounded);
  }

  void apply(const Formula& formula, const Jets& out) const {
    switch (formula.fn()) {
      case Fn::power: return power(formula.number(0), out);
      case Fn::log: return chain(out, [](V u, auto) HWY_ATTR { return logarithm(log(u), u); });
      case Fn::log1p: return chain(out, [](V u, auto) HWY_ATTR { return logarithm_of_one_plus(u); });
      case Fn::tanh: return chain(out, [](V u, auto) HWY_ATTR { return hyperbolic_tangent(u); });
      default:
        return chain(out, [](V u, auto) HWY_ATTR {
          const V value = exp(u);
          return Outer{value, value, value};
        });
    }
  }

  std::size_t first_;
  std::size_t count_;
  const double* x_;
};

/// Returns whether some result is not finite.
bool evaluate_batch(const Formula& formula, std::size_t first, std::size_t count, const double* x, const Jets& out) {
  Doubles spare(3 * count * formula.depth());
  const BatchEvaluator evaluator(first, count, x);
  evaluator.run(formula, out, spare.data());
  return evaluator.has_trouble(out);
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

bool evaluate(const Formula& formula, std::size_t first, std::size_t count, const double* x, const Jets& out) {
  return !SEP_DISPATCH(evaluate_batch)(formula, first, count, x, out);
}

}  // namespace sep::solvers
#endif
