#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solvers/formula.hpp"
#include "solvers/numbers.hpp"
#include "solvers/ranks.hpp"

namespace sep::solvers {

class Curves;
using CurvesPtr = std::shared_ptr<const Curves>;
struct Subproblems;
struct Tail;

/// curves_k(x) + slope_k*x + offset_k for each member k, where x is the variable `variables[k]`.
///
/// A function that has kinks or changes its bend is several `piece` members of one variable. Their stretches
/// [from, to] meet end to end, from -infinity to infinity.
struct Term {
  Indices variables;
  CurvesPtr curves;
  Column slope = 0;
  Column offset = 0;
  Column from = -infinity;
  Column to = infinity;
  bool piece = false;
  bool concave = false;

  [[nodiscard]] std::size_t size() const { return variables.size(); }
  [[nodiscard]] Term gather(const Indices& members) const;
  /// Whether a member has no curvature at all.
  [[nodiscard]] bool is_straight(std::size_t member) const;
  [[nodiscard]] bool is_quadratic() const;
  /// Whether the x of a given slope comes from a formula, and not from a search.
  [[nodiscard]] bool inverts_in_closed_form() const;
  /// One member at `x`, whatever its stretch.
  [[nodiscard]] Derivatives at(std::size_t member, double x) const;
  /// The same in extended precision, with the sizes of what it is made of.
  [[nodiscard]] Jet jet(std::size_t member, double x) const;
  /// One member far out in `direction`.
  [[nodiscard]] Tail tail(std::size_t member, double direction) const;
  /// Solves a batch from member `first` on, at `price_scale` times the batch's prices.
  void minimise(std::size_t first, double price_scale, Subproblems batch) const;
  /// Whether the member gives the function's value at `x`. Where two pieces meet, the upper one does.
  [[nodiscard]] bool covers(std::size_t member, double x) const {
    return !piece || (x >= from[member] && x < to[member]);
  }
  /// Whether it gives the function's slope on leaving `x` in `direction`.
  [[nodiscard]] bool leads_on(std::size_t member, double x, double direction) const {
    return direction > 0 ? covers(member, x) : !piece || (x > from[member] && x <= to[member]);
  }
};

/// A sum of one-variable functions. Apart from pieces, a variable is in at most one member.
using Terms = std::vector<Term>;

Term linear_term(Indices variables, Column slope);
/// weight*(x - centre)^2
CurvesPtr quadratic_curves(Column weight, Column centre);
/// The curves of a smooth formula that is convex between the bounds, with a closed-form inverse if a family has one.
CurvesPtr convex_curves(const Formula& formula, const Column& lower, const Column& upper);
/// The curves of any formula that is smooth between the bounds.
CurvesPtr formula_curves(const Formula& formula, const Column& lower, const Column& upper);

/// lower <= coefficients . x[variables] <= upper, or for a curved row, `terms` <= upper.
struct Row {
  Indices variables;
  Column coefficients;
  double lower = -infinity;
  double upper = infinity;
  Terms terms;
  double constants = 0;    ///< the size of the constants that were moved into the sides, whose rounding those carry
  bool is_shared = false;  ///< every rank has it, with its whole sides but only that rank's terms

  [[nodiscard]] bool curved() const { return !terms.empty(); }
  [[nodiscard]] std::size_t entries() const {
    std::size_t count = variables.size();
    for (const Term& term : terms) count += term.size();
    return count;
  }
  [[nodiscard]] bool equality() const { return lower == upper; }
  /// The side that a price of this sign presses on.
  [[nodiscard]] double side(double price) const { return price > 0 ? lower : upper; }
  /// How far `value` is above what the row needs at this price.
  [[nodiscard]] double excess(double value, double price) const {
    return value - (price == 0 ? clip(value, lower, upper) : side(price));
  }
  /// The nearest price whose sign the row allows.
  [[nodiscard]] double allowed(double price) const { return std::isfinite(side(price)) ? price : 0; }
};

/// A point within the bounds, for a search that has no better guess.
double somewhere_inside(double lower, double upper);

/// The coefficient of every variable in a linear row.
Column dense_coefficients(const Row& row, std::size_t size);
/// Appends a variable that the row does not have yet.
void add_variable(Row& row, Index variable, double coefficient);

struct CsrMatrix;

/// A hint that some costs are the squares of a matrix, so that a method may work with the matrix in their place.
struct Coupling {
  std::shared_ptr<const CsrMatrix> below;  ///< M's entries left of the diagonal, where those costs add up to scale*x'Mx
  Indices variables;                       ///< of M
  Indices squares;                         ///< free variables, which have a quadratic cost and are in one row each
  Indices rows;                            ///< for each, line(x) - square = 0
  double scale = 1;
};

/// A variable takes no value strictly between `below` and `above`, and its functions may jump from one to the other.
/// At a mere jump the two are neighbouring doubles, and the one that stands for "just beside the other" is open.
struct Break {
  Index variable = 0;
  double below = 0;
  double above = 0;
  bool open_below = false;
  bool open_above = false;

  [[nodiscard]] bool is_jump() const { return std::nextafter(below, infinity) == above; }
};

/// The numeric problem: minimise `constant` + `costs`, which have every variable.
struct Instance {
  std::size_t size = 0;
  Column lower = -infinity;
  Column upper = infinity;
  Terms costs;
  double constant = 0;
  std::vector<Row> rows;
  Indices integers;
  bool convex = true;  ///< false with breaks, or if a cost or a row is not; pieces are then each convex or concave
  Coupling coupling{};
  std::vector<Break> breaks{};                 ///< by variable, and then rising; all lie within the bounds
  std::vector<std::array<Index, 2>> halves{};  ///< curved rows that are the two sides of one equality or range
  /// If set, this is one rank's part of a convex problem. The shared rows come in the same order on every rank, and
  /// each has the whole `constant`.
  Ranks* split = nullptr;

  [[nodiscard]] Ranks& ranks() const { return split != nullptr ? *split : Ranks::lone(); }
  [[nodiscard]] Indices shared_rows() const {
    return where(split != nullptr ? rows.size() : 0, [&](std::size_t i) { return rows[i].is_shared; });
  }
  /// In a sum over all ranks' rows, whether this rank counts row `i`.
  [[nodiscard]] bool counts_row(std::size_t i) const {
    return split == nullptr || !rows[i].is_shared || split->is_first();
  }
  [[nodiscard]] bool fixed(std::size_t j) const { return lower[j] == upper[j]; }
  [[nodiscard]] std::span<const Break> breaks_of(std::size_t j) const;
  /// Whether `x` is in none of the variable's gaps.
  [[nodiscard]] bool allows(std::size_t j, double x) const;
  [[nodiscard]] bool has_curved_rows() const;
  [[nodiscard]] bool has_pieces() const;
  [[nodiscard]] bool has_one_linear_row() const { return rows.size() == 1 && !rows[0].curved(); }
  /// Whether every cost is quadratic or straight and every row linear.
  [[nodiscard]] bool is_quadratic() const;
  /// Whether no variable that can move has a straight cost.
  [[nodiscard]] bool strictly_convex() const;
  [[nodiscard]] std::size_t nonzeros() const;
};

/// The terms' and rows' variables as `number` has them, without those that have `no_index` there.
Terms renumbered(const Terms& terms, const Indices& number);
Row renumbered(Row row, const Indices& number);

/// Of a number for each row, makes those of the shared rows their sums over the ranks.
void add_up_shared(const Instance& instance, Doubles& by_row);

Instance without_costs(Instance instance);

/// Tightens the bounds by what the whole linear rows imply. Rounding goes outward, and no bounds are made to cross.
void propagate_bounds(std::span<const Row> rows, Doubles& lower, Doubles& upper);

/// One smooth stretch of a variable's cost: a member of a term.
struct Arc {
  const Term* term = nullptr;
  Index member = 0;

  [[nodiscard]] double from() const { return term->from[member]; }
  [[nodiscard]] double to() const { return term->to[member]; }
  [[nodiscard]] Derivatives at(double x) const { return term->at(member, x); }
};

/// The costs by variable, for work on one variable at a time.
class CostLookup {
 public:
  explicit CostLookup(const Instance& instance);

  /// In rising order.
  [[nodiscard]] std::span<const Arc> arcs(std::size_t j) const {
    return {&arcs_[start_[j]], start_[j + 1] - start_[j]};
  }
  [[nodiscard]] Derivatives at(std::size_t j, double x) const {
    return std::ranges::find_if(arcs(j), [&](const Arc& arc) { return x < arc.to(); })->at(x);
  }

 private:
  Vec<Index> start_;
  std::vector<Arc> arcs_;
};

/// Which assumptions of the form SCS hold: one row sum(d_j*x_j^p) <= alpha, and so on.
struct CornerAssumptions {
  bool one_curved_row = false;
  bool positive_lower_bounds = false;
  bool row_is_one_power = false;  ///< every variable is in it, with d_j > 0 and the same p > 1
  bool strictly_convex = false;
  bool rising_costs = false;

  [[nodiscard]] bool all() const {
    return one_curved_row && positive_lower_bounds && row_is_one_power && strictly_convex && rising_costs;
  }
};

CornerAssumptions check_corner(const Instance& instance);

}  // namespace sep::solvers
