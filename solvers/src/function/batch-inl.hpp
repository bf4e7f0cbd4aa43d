// The fast evaluator: each node of a formula is one vector loop over a batch of members.

#include "function/chain-inl.hpp"
#include "solvers/formula.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

class BatchEvaluator {
 public:
  BatchEvaluator(std::size_t first, std::size_t count, const double* x) : first_(first), count_(count), x_(x) {}

  /// `spare` has room for three arrays for each level below this one.
  void run(const Formula& formula, const Jets& out, double* spare) const {
    if (formula.fn() != Fn::variable && formula.fn() != Fn::sum) run(formula.arg(0), out, spare);
    switch (formula.fn()) {
      case Fn::variable: return line(View{nullptr, 1}, View{}, out);
      case Fn::sum: return sum(formula, out, spare);
      case Fn::product: return multiply(out, second_operand(formula, spare));
      case Fn::quotient: return divide(out, second_operand(formula, spare));
      case Fn::power: return power(formula.number(0), out);
      case Fn::primitive: return formula.primitive().chain(count_, out);
      case Fn::abs:
      case Fn::max:
      case Fn::select:
      case Fn::table:
      case Fn::data:
      case Fn::piecewise: return line(View{}, View{nullptr, not_a_number}, out);
    }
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

  Jets second_operand(const Formula& formula, double* spare) const {
    run(formula.arg(1), carve(spare), spare + 3 * count_);
    return carve(spare);
  }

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

  void power(const Column& exponents, const Jets& out) const {
    const double p = exponents[0];
    if (exponents.is(2)) return chain(count_, out, [](V u, auto) HWY_ATTR { return Outer{u * u, u + u, all(2)}; });
    const bool simple = exponents.uniform() && is_simple_exponent(p);
    const View view = exponents.from(first_);
    chain(count_, out, [&](V u, auto at) HWY_ATTR {
      const V exponent = at(view);
      // A base that is not positive gives NaN here, which sends the member to the careful evaluator.
      const V value =
          simple ? raise(u, p) : hn::IfThenElse(hn::Gt(u, all(0)), exp(exponent * log(u)), all(not_a_number));
      const V inverse = all(1) / u;
      const V first = exponent * value * inverse;
      return Outer{value, first, (exponent - all(1)) * first * inverse};
    });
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
