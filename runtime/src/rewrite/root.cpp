#include "rewrite/root.hpp"

#include "rewrite/squares.hpp"

namespace sep::runtime {
namespace {

/// The formula in terms of r, where `under` = r^2 is the line under each of its roots.
std::optional<Formula> in_terms_of_root(const Formula& formula, std::optional<Formula>& under) {
  if (formula.fn() == Fn::variable) return std::nullopt;
  if (formula.fn() == Fn::power && formula.number(0)[0] >= 0.5 && formula.number(0)[0] < 1 &&
      solvers::as_line(formula.arg(0))) {
    if (under && !same_formula(*under, formula.arg(0))) return std::nullopt;
    under = formula.arg(0);
    return make(Fn::power, {Formula()}, {2 * formula.number(0)});
  }
  std::vector<Formula> args;
  for (const Formula& arg : formula.args()) {
    const std::optional<Formula> own = in_terms_of_root(arg, under);
    if (!own) return std::nullopt;
    args.push_back(*own);
  }
  return make(formula.operation(), std::move(args), {formula.numbers().begin(), formula.numbers().end()});
}

}  // namespace

std::optional<RootTerm> as_root_term(Workspace& workspace, const Part& term) {
  const Index sum = term.variable[0];
  std::optional<Formula> under;
  const std::optional<Formula> outer =
      workspace.is(sum, Composite::Type::sum) ? in_terms_of_root(term.atom, under) : std::nullopt;
  const std::optional<Line> line = outer && under ? solvers::as_line(*under) : std::nullopt;
  if (!line || way_of(trend_of(*outer, 0, {0, Interval::endless})) * term.weight[0] <= 0) return std::nullopt;
  Separable radicand = workspace.sum_of(sum);
  radicand.multiply(line->slope);
  radicand.add({1, line->constant, {}});
  std::optional<Separable> squares = as_sum_of_squares(workspace, radicand);
  if (!squares || squares->parts.empty()) return std::nullopt;
  const Index root = workspace.add_sum(one_term(sum, make(Fn::power, {*under}, {0.5}), term.place), term.place);
  workspace.note(term.place,
                 "this is the root of a sum of squares q, so (q/s + s)/2 stands in for it, with a search on s");
  return RootTerm{one_term(root, scaled(term.weight, *outer), term.place), root, std::move(*squares)};
}

}  // namespace sep::runtime
