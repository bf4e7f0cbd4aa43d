#include "rewrite/goal.hpp"

#include "rewrite/exponents.hpp"
#include "rewrite/factors.hpp"
#include "rewrite/logarithm.hpp"
#include "rewrite/squares.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_terms_of_one_function = 64;
constexpr double widest_side = 1e290;

/// A whole expression as a function of one variable.
struct Lone {
  Index variable = no_index;
  Formula formula;
  Place place;
};

std::optional<Lone> as_lone(const Separable& body) {
  Lone lone;
  SumBuilder sum(body.constant[0]);
  std::size_t terms = 0;
  for (const Part& part : body.parts) {
    for (std::size_t k = 0; k < part.size(); ++k) {
      if (part.weight[k] == 0) continue;
      if (++terms > most_terms_of_one_function || (terms > 1 && part.variable[k] != lone.variable)) return std::nullopt;
      std::tie(lone.variable, lone.place) = std::pair(part.variable[k], part.place);
      sum.add(part.weight[k], simplified(part.atom.gather(Indices::run(k, 1))));
    }
  }
  lone.formula = sum.build();
  return terms > 0 && !lone.formula.is_constant() ? std::optional(lone) : std::nullopt;
}

Separable times_plus(Separable expression, double slope, double constant) {
  expression.multiply(slope);
  expression.add({1, constant, {}});
  return expression;
}

class Peeler {
 public:
  Peeler(Workspace& workspace, Goal& goal, Tactic tactic) : workspace_(workspace), goal_(goal), tactic_(tactic) {}

  /// Whether a rule applied.
  bool step() {
    const std::optional<Lone> lone = as_lone(goal_.body);
    if (!lone || lone->variable < workspace_.variables().visible()) return false;
    const std::optional<Line> line = solvers::as_line(lone->formula);
    const bool is_composite = workspace_.variables().composite_of(lone->variable) != nullptr;
    if (!line && take_function_of_product(*lone)) return true;
    if (!line) return (is_composite || tactic_ == Tactic::eager) && take_layer(*lone, is_composite);
    const auto [slope, constant] = std::pair(line->slope[0], line->constant[0]);
    if (workspace_.is(lone->variable, Composite::Type::sum))
      return replace(workspace_.sum_of(lone->variable), slope, constant);
    if (!workspace_.is(lone->variable, Composite::Type::product)) return false;
    if (workspace_.as_bilinear(lone->variable)) {
      if (auto squares = squares_either_way(workspace_, goal_.body)) return replace(std::move(*squares), 1, 0);
    }
    std::optional<Ratio> ratio =
        tactic_ != Tactic::logarithms_first ? as_ratio(workspace_, lone->variable, lone->place) : std::nullopt;
    return ratio ? take_ratio(std::move(*ratio), slope, constant) : take_product(*lone, slope, constant);
  }

 private:
  bool replace(Separable inner, double slope, double constant) {
    goal_.body = times_plus(std::move(inner), slope, constant);
    return true;
  }

  Separable with_lone_sum_opened(const Separable& inner) {
    const std::optional<Lone> lone = as_lone(inner);
    const std::optional<Line> line =
        lone && workspace_.is(lone->variable, Composite::Type::sum) ? solvers::as_line(lone->formula) : std::nullopt;
    return line ? times_plus(workspace_.sum_of(lone->variable), line->slope[0], line->constant[0]) : inner;
  }

  bool take_layer(const Lone& lone, bool is_composite) {
    std::optional<Peeling> peeling = peel_layer(workspace_, lone.variable, lone.formula, lone.place);
    if (!peeling) return false;
    for (const Part& part : is_composite ? std::span<const Part>() : goal_.body.parts)
      workspace_.variables().keep_domain(part);
    if (is_composite && peeling->range.low < peeling->outer.from) workspace_.loosen_domain(lone.place);
    workspace_.note(lone.place, goal_.side ? "this is monotone in what it holds, so the limit went through its inverse"
                                           : "this is monotone in what it holds, so that has the same best point");
    if (goal_.side) {
      peeling->inner = with_lone_sum_opened(peeling->inner);
      if (const std::optional<double> level = exponent_at(peeling->outer, peeling->inner, *goal_.side))
        lower_exponents(peeling->outer, peeling->inner, *level);
    }
    return take_outer(std::move(*peeling), lone.place);
  }

  /// For outer(sign*exp(sum)), given as a function of the sum. `way` is how it moves with that.
  bool take_logarithm(const Lone& lone, Logarithm logarithm, const Formula& outer, double way) {
    require_no_zero(workspace_, logarithm, way, lone.variable, lone.place);
    goal_.has_logarithm = true;
    return take_outer(turned_to_rise({{outer}, std::move(logarithm.sum)}, way), lone.place);
  }

  bool take_product(const Lone& lone, double slope, double constant) {
    Logarithm logarithm = logarithm_of(workspace_, lone.variable, lone.place);
    const double weight = slope * logarithm.sign;
    if (weight == 0) return replace({}, 0, constant);
    return take_logarithm(lone, std::move(logarithm),
                          plus(scaled(weight, make(primitives::exp, {Formula()})), constant), weight);
  }

  /// A root or the logarithm of a long product is taken with it, since the product itself may be out of range.
  bool take_function_of_product(const Lone& lone) {
    constexpr std::size_t few_factors = 4;
    if (!workspace_.is(lone.variable, Composite::Type::product) ||
        workspace_.operands_of(lone.variable).cells.cells <= few_factors)
      return false;
    const bool is_scaled = lone.formula.fn() == Fn::sum && lone.formula.args().size() == 1;
    const Formula& core = is_scaled ? lone.formula.arg(0) : lone.formula;
    const bool is_log = core.is(primitives::log);
    const std::optional<PlainPower> power = as_plain_power(is_log ? core.arg(0) : core, 0);
    if (!power) return false;
    Logarithm logarithm = logarithm_of(workspace_, lone.variable, lone.place);
    if (!(power->slope * logarithm.sign > 0)) return false;
    const auto [weight, constant] =
        is_scaled ? std::pair(lone.formula.number(1)[0], lone.formula.number(0)[0]) : std::pair(1.0, 0.0);
    const Formula exponent = scaled(power->exponent, plus({}, std::log(std::abs(power->slope))));
    return take_logarithm(lone, std::move(logarithm),
                          plus(scaled(weight, is_log ? exponent : make(primitives::exp, {exponent})), constant),
                          weight * power->exponent);
  }

  bool take_ratio(Ratio ratio, double slope, double constant) {
    ratio.numerator.multiply(slope);
    if (!goal_.side) {
      workspace_.note(ratio.place,
                      "the denominator keeps its sign, so the best ratio is sought by Dinkelbach's method");
      goal_.outer.push_back({plus({}, constant)});
      goal_.body = {};
      goal_.ratio = std::move(ratio);
      return false;
    }
    workspace_.note(ratio.place, "the denominator keeps its sign, so the constraint was multiplied by it");
    const double limit = decimal_sum(*goal_.side, -constant);
    goal_.denominators.push_back(ratio.denominator);
    goal_.side = 0;
    replace(std::move(ratio.denominator), -limit, 0);
    if (limit == 0) goal_.body = {};
    goal_.body.add(std::move(ratio.numerator));
    return true;
  }

  bool take_outer(Peeling peeling, const Place& place) {
    const OuterFunction& outer = peeling.outer;
    goal_.body = std::move(peeling.inner);
    if (goal_.side) {
      const double side = *goal_.side;
      const double least = outer.limit(-1);
      if (std::isinf(outer.from) ? side <= least : side < least && !nearly_equal(side, least))
        return never_holds(least, std::isinf(outer.from));
      const bool always_holds = side >= outer.limit(1);
      goal_.side = !always_holds ? outer.inverse(side) : peeling.range.high > outer.to ? outer.to : infinity;
      if (!always_holds && !(std::abs(*goal_.side) < widest_side &&
                             (std::abs(*goal_.side) > 1 / widest_side || std::isfinite(outer.at(0).value))))
        fail_unsupported(place, "the limit on this puts what it holds beyond the range of numbers",
                         "change the units, or take a constant out of it");
      goal_.side_rate = always_holds ? 0 : goal_.side_rate / static_cast<double>(outer.at(*goal_.side).slope);
    }
    goal_.outer.push_back(outer);
    if (goal_.side == infinity) goal_.body = {};
    return true;
  }

  /// The row is left with the least value that it could come near.
  bool never_holds(double least, bool is_approached) {
    goal_.only_approaches = is_approached;
    goal_.body = {};
    goal_.side = std::min(*goal_.side - least, -solvers::nearly_zero);
    goal_.outer.push_back({plus({}, least)});
    return false;
  }

  Workspace& workspace_;
  Goal& goal_;
  Tactic tactic_;
};

}  // namespace

solvers::Jet Goal::as_written(double value) const {
  solvers::Jet whole{value, 1};
  for (auto function = outer.rbegin(); function != outer.rend(); ++function) {
    const solvers::Jet own = function->at(whole.value);
    whole = {own.value, own.slope * whole.slope};
  }
  return whole;
}

void peel(Workspace& workspace, Goal& goal, Tactic tactic) {
  if (goal.side == infinity) goal.body = {};
  Peeler peeler(workspace, goal, tactic);
  while (goal.side != -infinity && peeler.step()) {
  }
}

}  // namespace sep::runtime
