#include "explain/explain.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_groups = 12;

std::string verdict(bool holds, std::string_view claim) {
  return format("  {}  {}\n", holds ? "holds" : "fails", claim);
}

std::string_view form_meaning(Form form) {
  switch (form) {
    case Form::scs: return "rising, strictly convex costs under one row sum(d*x^p) <= alpha";
    case Form::cm: return "strictly convex costs under linear equalities and bounds";
    case Form::integer: return "some variables are whole numbers";
    case Form::nonconvex: return "a separable cost is not convex";
    case Form::none:
    case Form::general: break;
  }
  return "convex and separable, but neither SCS nor Cm=";
}

std::string assumptions(const Outcome& outcome) {
  const solvers::Instance& instance = outcome.instance();
  const bool equalities = std::ranges::all_of(instance.rows, [](const solvers::Row& row) { return row.equality(); });
  std::string text =
      "The paper's assumptions for Cm= (Theorem 2.2):\n" +
      verdict(instance.integers.empty(), "every variable is continuous") +
      verdict(outcome.model->variables->size() == outcome.model->variables->visible(), "every term has one variable") +
      verdict(instance.convex && instance.strictly_convex(), "every cost is strictly convex") +
      verdict(!instance.has_pieces() || !instance.convex, "no convex cost has a kink") +
      verdict(equalities, "every row is a linear equality");
  const solvers::CornerAssumptions corner = solvers::check_corner(instance);
  text += "and for SCS (Theorem 2.1):\n" +
          verdict(corner.one_curved_row, "there is one row, and it is a curved inequality");
  if (corner.one_curved_row) text += verdict(corner.positive_lower_bounds, "every lower bound is positive");
  if (!corner.positive_lower_bounds) return text;
  return text + verdict(corner.row_is_one_power, "the row is sum(d*x^p), with every d > 0 and one p > 1") +
         verdict(corner.rising_costs, "every cost rises from its lower bound");
}

std::string how_shown(const solvers::Term& term, bool straight, std::string_view shape) {
  const std::string_view stretch = term.piece ? "on a stretch, " : "";
  if (straight) return format("{}a straight line", stretch);
  if (term.is_quadratic()) return format("{}a parabola, {} by the sign of its weight", stretch, shape);
  if (term.concave) return format("{}proved not {}; a chord stands in for it in the search", stretch, shape);
  return format("{}{} by intervals on its second derivative; its slope is inverted {}", stretch, shape,
                term.inverts_in_closed_form() ? "in closed form" : "numerically");
}

std::string proofs(const Outcome& outcome, const solvers::Terms& terms, std::string_view shape) {
  std::map<std::string, std::vector<Index>> groups;
  for (const solvers::Term& term : terms) {
    for (const bool straight : {false, true}) {
      const Indices members = where(term.size(), [&](std::size_t k) { return term.is_straight(k) == straight; });
      if (members.empty()) continue;
      std::vector<Index>& group = groups[how_shown(term, straight, shape)];
      for (std::size_t k = 0; k < members.size(); ++k) group.push_back(term.variables[members[k]]);
    }
  }
  std::string text;
  for (auto& [how, group] : groups) {
    std::vector<Index>& variables = group;
    std::ranges::sort(variables);
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    text +=
        format("  {}: {}\n",
               lang::printable(listed(
                   variables.size(), [&](std::size_t k) { return outcome.model->variables->name(variables[k]); }, 4)),
               how);
  }
  return text;
}

std::string convexity(const Outcome& outcome) {
  const Model& model = *outcome.model;
  const solvers::Instance& instance = outcome.instance();
  std::string text = format("The {}, each between its own bounds{}:\n", model.maximize ? "gains" : "costs",
                            outcome.recognized->uses_implied_bounds ? " as the rows tighten them" : "") +
                     proofs(outcome, instance.costs, model.maximize ? "concave" : "convex");
  if (instance.convex && instance.has_pieces()) text += "  At every kink, the slopes on its two sides are in order.\n";
  const Indices curved = where(instance.rows.size(), [&](std::size_t i) { return instance.rows[i].curved(); });
  for (std::size_t k = 0; k < std::min(curved.size(), most_groups); ++k) {
    const RowOrigin origin = origin_of(model, curved[k]);
    text += format("The terms of {}:\n", lang::printable(shortened(origin.name()))) +
            proofs(outcome, instance.rows[curved[k]].terms, origin.link->sign > 0 ? "convex" : "concave");
  }
  return text + (curved.size() > most_groups
                     ? format("Likewise {}.\n", counted(curved.size() - most_groups, "more curved row"))
                     : "");
}

std::string rewritings(const Outcome& outcome) {
  if (!outcome.lowered || outcome.lowered->steps.empty()) return "";
  std::string text = "The model is separable in disguise, and was rewritten:\n";
  for (const Step& step : outcome.lowered->steps)
    text += format("  `{}`: {}.\n", lang::printable(shortened(trimmed(step.place.text()))), step.text);
  return text +
         "What follows is about the rewritten model, up to the objective. Results are in the units as written.\n\n";
}

std::string_view why_chosen(solvers::Method method) {
  using enum solvers::Method;
  switch (method) {
    case corner: return "rising costs want every variable as low as it can be";
    case one_row: return "with one row, each variable follows from one price, so only that is searched for";
    case without_rows: return "no row ties the variables together";
    case dual_newton:
      return "with strictly convex costs, each variable follows from the prices, so only those are unknown";
    case simplex: return "a linear model of this size can be pivoted in high precision";
    case marginals: return "with equal coefficients, whole units can be handed out by their marginal cost";
    case branch_and_bound: return "convex relaxations bound each part of the search space";
    default: return "the faster methods do not apply here, or gave no certificate";
  }
}

}  // namespace

std::string explain_model(const Outcome& outcome) {
  if (outcome.form() == Form::none) return "";
  std::string text = format("Form {}: {}.\n\n{}{}\n{}", name_of(outcome.form()), form_meaning(outcome.form()),
                            rewritings(outcome), assumptions(outcome), convexity(outcome));
  if (!outcome.answer.attempts.empty()) text += "\n" + attempts_table(outcome, {});
  if (!outcome.has_point()) return text;
  return text + format("\nMethod: {}, in {};\n  {}.\n\n{} = {}, {}.\n", name_of(outcome.answer.method),
                       counted(outcome.answer.steps, "step"), why_chosen(outcome.answer.method),
                       lang::printable(objective_name(outcome)), show(outcome.objective(), 12),
                       certificate_line(outcome));
}

}  // namespace sep::runtime
