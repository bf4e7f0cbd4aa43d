#include "solvers/analysis.hpp"

#include <numeric>

#include "check/activity.hpp"
#include "convex/convex.hpp"
#include "problem/instance.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A basis is only worked out if that takes fewer operations than this; otherwise counting has to do.
constexpr double basis_budget = 4e6;
/// Where curved rows touch, the point, and so their gradients, have only half their digits.
constexpr double parallel_within = 1e-6;
constexpr std::size_t most_cone_entries = 2'000;

double dot_product(const Doubles& a, const Doubles& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Column gradient_of(const Row& row, const Doubles& x) {
  if (!row.curved()) return dense_coefficients(row, x.size());
  Doubles slopes(x.size(), 0.0);
  visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& g) { slopes[j] = finite_or(g.slope, 0); });
  return Column(std::move(slopes));
}

/// An orthonormal basis of the `rows` over `columns`, each scaled to a largest entry of 1, by Gram-Schmidt.
std::optional<std::vector<Doubles>> row_basis(const Instance& instance, const Doubles& x, const Indices& rows,
                                              const Indices& columns) {
  const auto count = static_cast<double>(rows.size());
  const bool affordable = count * static_cast<double>(instance.size + rows.size() * columns.size()) <= basis_budget;
  if (rows.size() > 1 && !affordable) return std::nullopt;
  std::vector<Doubles> matrix;
  Doubles largest(columns.size(), std::numeric_limits<double>::min());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    matrix.push_back(gradient_of(instance.rows[rows[i]], x).gather(columns).expand(columns.size()));
    for (std::size_t k = 0; k < columns.size(); ++k) largest[k] = std::max(largest[k], std::abs(matrix[i][k]));
  }
  std::vector<Doubles> basis;
  for (Doubles& row : matrix) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] /= largest[k];
    const double length = std::sqrt(dot_product(row, row));
    // The second pass takes out what rounding left of the first.
    for (std::size_t b = 0; b < 2 * basis.size(); ++b) {
      const Doubles& unit = basis[b % basis.size()];
      const double share = dot_product(row, unit);
      for (std::size_t k = 0; k < row.size(); ++k) row[k] -= share * unit[k];
    }
    const double rest = std::sqrt(dot_product(row, row));
    if (!(rest > (instance.has_curved_rows() ? parallel_within : tied_within) * length)) continue;
    for (double& entry : row) entry /= rest;
    basis.push_back(std::move(row));
  }
  return basis;
}

/// The moves that cost nothing at the answer's prices, as bounds of -1, 0 or 1 on each variable.
struct FreeMoves {
  std::vector<bool> up, down;

  FreeMoves(const Instance& instance, const Answer& answer, const Margins& margins)
      : up(instance.size), down(instance.size) {
    for (const Term& term : instance.costs) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index j = term.variables[k];
        const double x = answer.x[j];
        const double size = std::abs(term.slope[k]) + margins.aty_size[j];
        if (!(std::abs(term.slope[k] - margins.aty[j]) <= tied_within * size) || !term.curves->straight(k)) continue;
        if (x < instance.upper[j] && term.leads_on(k, x, 1)) up[j] = true;
        if (x > instance.lower[j] && term.leads_on(k, x, -1)) down[j] = true;
      }
    }
  }
};

bool has_few_entries(const Instance& instance, const Indices& rows, const FreeMoves& moves) {
  std::size_t entries = 0;
  for (std::size_t t = 0; t < rows.size() && entries <= most_cone_entries; ++t) {
    const Indices& variables = instance.rows[rows[t]].variables;
    for (std::size_t k = 0; k < variables.size(); ++k)
      entries += moves.up[variables[k]] || moves.down[variables[k]] ? 1U : 0U;
  }
  return entries <= most_cone_entries;
}

/// The cone of free moves that keep the tight rows, over the `tied` variables, with the cost that favours leaving a
/// bound or a row.
Instance cone_of(const Instance& instance, const Answer& answer, const Indices& tight, const FreeMoves& moves,
                 const Indices& tied) {
  Vec<Index> place(instance.size, no_index);
  Doubles cost(tied.size());
  for (Index k = 0; k < tied.size(); ++k) {
    place[tied[k]] = k;
    cost[k] = (moves.down[tied[k]] ? 1.0 : 0.0) - (moves.up[tied[k]] ? 1.0 : 0.0);
  }
  Instance cone{tied.size(), tabulate(tied.size(), [&](std::size_t k) { return moves.down[tied[k]] ? -1.0 : 0.0; }),
                tabulate(tied.size(), [&](std::size_t k) { return moves.up[tied[k]] ? 1.0 : 0.0; })};
  for (std::size_t t = 0; t < tight.size(); ++t) {
    const Row& row = instance.rows[tight[t]];
    const Indices kept =
        where(row.variables.size(), [&](std::size_t k) { return place[row.variables[k]] != no_index; });
    const Activity activity = activity_of(row, answer.x);
    const bool is_held = row.equality() || answer.prices[tight[t]] != 0;
    const double away = is_held ? 0 : activity.above(row.lower) < -activity.above(row.upper) ? 1 : -1;
    Vec<Index> variables(kept.size());
    for (std::size_t k = 0; k < kept.size(); ++k) {
      variables[k] = place[row.variables[kept[k]]];
      cost[variables[k]] -= away * row.coefficients[kept[k]];
    }
    cone.rows.push_back({Indices(std::move(variables)), row.coefficients.gather(kept), away < 0 ? -infinity : 0,
                         away > 0 ? infinity : 0});
  }
  cone.costs = {linear_term(Indices::run(0, tied.size()), Column(std::move(cost)))};
  return cone;
}

}  // namespace

Indices tight_rows(const Instance& instance, const Answer& answer) {
  return where(instance.rows.size(), [&](std::size_t i) {
    const Row& row = instance.rows[i];
    if (row.equality() || answer.prices[i] != 0) return row.curved() || !row.variables.empty();
    const Activity activity = activity_of(row, answer.x);
    return (row.curved() || !row.variables.empty()) &&
           std::min(activity.above(row.lower), -activity.above(row.upper)) <= feasible_within * activity.size;
  });
}

std::size_t rank_of(const Instance& instance, const Doubles& x, const Indices& rows, const Indices& columns) {
  const std::optional<std::vector<Doubles>> basis = row_basis(instance, x, rows, columns);
  return std::min(columns.size(), basis ? basis->size() : rows.size());
}

Ties ties_among_straight_costs(const Instance& instance, const Answer& answer, const Margins& margins,
                               const Indices& tight, const Control& control) {
  const FreeMoves moves(instance, answer, margins);
  const Indices tied = where(instance.size, [&](std::size_t j) { return moves.up[j] || moves.down[j]; });
  if (tied.empty()) return {};
  const Indices free =
      tied.gather(where(tied.size(), [&](std::size_t k) { return moves.up[tied[k]] && moves.down[tied[k]]; }));
  std::vector<bool> moving(instance.size);
  // A variable that is free both ways can move unless the tight rows span its axis.
  const std::optional<std::vector<Doubles>> basis = row_basis(instance, answer.x, tight, free);
  for (std::size_t k = 0; basis && k < free.size(); ++k) {
    double spanned = 0;
    for (const Doubles& unit : *basis) spanned += unit[k] * unit[k];
    moving[free[k]] = spanned < 1 - certified_within;
  }
  // Whether one can leave a bound or a row takes a linear program.
  const bool is_affordable = tight.size() <= 1 || has_few_entries(instance, tight, moves);
  const Instance cone = is_affordable ? cone_of(instance, answer, tight, moves, tied) : Instance{};
  if (is_affordable && !cone.costs[0].slope.is(0)) {
    const Answer found = solve_convex(cone, {}, control.quiet());
    for (std::size_t k = 0; found.status == Status::optimal && found.objective < 0 && k < tied.size(); ++k)
      moving[tied[k]] = moving[tied[k]] || std::abs(found.x[k]) > certified_within;
  }
  Indices movers = tied.gather(where(tied.size(), [&](std::size_t k) { return moving[tied[k]]; }));
  return {!movers.empty() || free.size() > tight.size(), std::move(movers)};
}

}  // namespace sep::solvers
