#include <array>
#include <utility>

#include "function/curves/family.hpp"
#include "solvers/instance.hpp"
#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace {

constexpr std::array families{match_power, match_saturation, match_exponential, match_logarithm, match_entropy};

void list_numbers(const Formula& formula, std::size_t member, std::vector<double>& numbers) {
  for (const Column& number : formula.numbers()) numbers.push_back(number[member]);
  for (const Formula& arg : formula.args()) list_numbers(arg, member, numbers);
}

class FormulaCurves final : public Curves {
 public:
  FormulaCurves(Formula formula, Column lower, Column upper, Inverse inverse)
      : formula_(std::move(formula)),
        lower_(std::move(lower)),
        upper_(std::move(upper)),
        inverse_(std::move(inverse)) {}

  void evaluate(std::size_t first, std::size_t count, const double* x, const Jets& out) const override {
    if (solvers::evaluate(formula_, first, count, x, out)) return;
    for (std::size_t i = 0; i < count; ++i) {
      if (std::isfinite(out.value[i]) && std::isfinite(out.slope[i]) && std::isfinite(out.curvature[i])) continue;
      const Jet careful = at(first + i, x[i]);
      out.value[i] = static_cast<double>(careful.value);
      out.slope[i] = static_cast<double>(careful.slope);
      out.curvature[i] = static_cast<double>(careful.curvature);
    }
  }

  [[nodiscard]] Jet at(std::size_t member, double x) const override {
    const Jet inside = solvers::evaluate(formula_, member, x, x < upper_[member] ? 1 : -1);
    if (lower_[member] < upper_[member]) return inside;
    // A variable that is held on a pole has no side to come from, so the worse limit counts.
    const Jet above = solvers::evaluate(formula_, member, x, 1);
    return inside.value > above.value || std::isnan(above.value) ? inside : above;
  }
  [[nodiscard]] Tail tail(std::size_t member, double direction) const override {
    return outgrows_lines() ? Tail{infinity, infinity} : tail_of(formula_, member, direction);
  }
  [[nodiscard]] Bend bend(std::size_t member) const override { return bend_of(formula_, member); }

  void minimise(std::size_t first, const Subproblems& batch) const override {
    if (searches()) return Curves::minimise(first, batch);
    inverse_.kernel({inverse_.scale.from(first), inverse_.argument.slope.from(first),
                     inverse_.argument.constant.from(first), inverse_.exponent.from(first)},
                    batch);
  }

  [[nodiscard]] CurvesPtr gather(const Indices& members) const override {
    Inverse inverse = inverse_;
    for (Column* column : {&inverse.scale, &inverse.argument.slope, &inverse.argument.constant, &inverse.exponent}) {
      *column = column->gather(members);
    }
    return std::make_shared<FormulaCurves>(formula_.gather(members), lower_.gather(members), upper_.gather(members),
                                           std::move(inverse));
  }

  void describe(std::size_t member, std::vector<double>& numbers) const override {
    list_numbers(formula_, member, numbers);
  }
  [[nodiscard]] std::optional<CurvesSource> source() const override {
    return CurvesSource{formula_, lower_, upper_, !searches()};
  }
  [[nodiscard]] bool outgrows_lines() const override { return inverse_.outgrows_lines; }
  [[nodiscard]] bool searches() const override { return inverse_.kernel == nullptr; }

 private:
  Formula formula_;
  Column lower_, upper_;  ///< a limit is taken from between these
  Inverse inverse_;
};

}  // namespace

CurvesPtr formula_curves(const Formula& formula, const Column& lower, const Column& upper) {
  return std::make_shared<FormulaCurves>(formula, lower, upper, Inverse{});
}

CurvesPtr convex_curves(const Formula& formula, const Column& lower, const Column& upper) {
  const bool weighted = formula.fn() == Fn::sum && formula.args().size() == 1;
  const Candidate candidate{weighted ? formula.number(1) : 1, weighted ? formula.arg(0) : formula, lower, upper};
  for (const auto match : families) {
    if (auto inverse = match(candidate))
      return std::make_shared<FormulaCurves>(formula, lower, upper, std::move(*inverse));
  }
  return formula_curves(formula, lower, upper);
}

}  // namespace sep::solvers
