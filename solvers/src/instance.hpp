#pragma once

#include <string_view>
#include <vector>

#include "core/column.hpp"
#include "core/numeric.hpp"
#include "core/parallel.hpp"
#include "curves/curves.hpp"
#include "sep/solvers/solution.hpp"

namespace sep::solvers {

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
  /// One member at `x`, whatever its stretch.
  [[nodiscard]] Derivatives at(std::size_t member, double x) const;
  /// The same in extended precision, with the sizes of what it is made of.
  [[nodiscard]] Jet jet(std::size_t member, double x) const;
  /// One member far out in `direction`.
  [[nodiscard]] Tail tail(std::size_t member, double direction) const;
  /// Solves a batch from member `first` on, at `price_scale` times the batch's prices.
  void respond(std::size_t first, double price_scale, Response batch) const;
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

/// lower <= coefficients . x[variables] <= upper, or for a curved row, the convex `terms` <= upper.
struct Row {
  Indices variables;
  Column coefficients;
  double lower = -infinity;
  double upper = infinity;
  Terms terms;
  double constants = 0;  ///< the size of the constants that were moved into the sides, whose rounding those carry

  [[nodiscard]] bool curved() const { return !terms.empty(); }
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

/// The numeric problem: minimise `constant` + `costs`, which have every variable.
struct Instance {
  std::size_t size = 0;
  Column lower = -infinity;
  Column upper = infinity;
  Terms costs;
  double constant = 0;
  std::vector<Row> rows;
  Indices integers;
  bool convex = true;  ///< false if a cost is not; its pieces are then each convex or concave

  [[nodiscard]] bool fixed(std::size_t j) const { return lower[j] == upper[j]; }
  [[nodiscard]] bool has_curved_rows() const;
  [[nodiscard]] bool has_pieces() const;
  /// Whether every cost is quadratic or straight and every row linear.
  [[nodiscard]] bool is_quadratic() const;
  /// Whether no variable that can move has a straight cost.
  [[nodiscard]] bool strictly_convex() const;
  [[nodiscard]] std::size_t nonzeros() const;
};

/// A point and its row prices, as a method proposes them. Empty `x` means that it found none.
struct Point {
  Doubles x;
  Doubles prices;
  std::string_view method;
  std::size_t steps = 0;
};

/// Rows and bounds that cannot all hold.
struct Conflict {
  std::vector<Index> rows;
  std::vector<Index> lower_bounds, upper_bounds;
  double reach = 0;            ///< the best that the weighted rows can attain within the bounds
  double shortfall = 0;        ///< how far that is from what they ask
  bool minimal = false;        ///< leaving out any one of them was shown to remove the conflict
  Index pole = no_index;       ///< if set: they can hold, but only with this variable where its cost is infinite
  bool whole_numbers = false;  ///< they can hold, but not with the integer variables whole
  bool approached = false;     ///< `reach` is a limit, as some variable runs off
  double size = 0;             ///< of the terms behind the shortfall
};

/// What a status rests on. docs/methods.md says what each proves.
enum class Proof : std::uint8_t {
  none,
  dual_bound,
  forced,  ///< a dual bound, once the variables that rows without a finite price leave no room are fixed
  unit_steps,
  search,
  farkas,
  exhaustion,
  ray,
  asymptote,  ///< along the ray only a row gains, and no point attains what the rows then allow
};

std::string_view name_of(Proof proof);

struct Answer : Point {
  Status status = Status::stopped;
  Proof kind = Proof::none;
  double objective = not_a_number;
  Certificate certificate{not_a_number, not_a_number, not_a_number};
  Doubles proof;  ///< see Status
  Conflict conflict;
  bool limit_is_finite = false;  ///< unbounded, but the cost may only approach a limit
  double bound = not_a_number;   ///< what no point can beat
  double resolution = 0;         ///< see Assessment
  double solve_seconds = 0;
  double check_seconds = 0;
};

/// One batch of a term's members, evaluated at a point.
struct Evaluated {
  std::size_t first = 0;
  std::size_t count = 0;
  alignas(64) Batch x, value, slope, curvature;

  void fill(const Term& term, const double* point);
  /// The same at the `x` that the batch holds.
  void evaluate(const Term& term);
  Derivatives operator[](std::size_t i) const { return {value[i], slope[i], curvature[i]}; }
};

/// Calls `visit(member, variable, derivatives)` for members [begin, end) of `term`, at `point`.
template <class Visit>
void visit_members(const Term& term, const double* point, std::size_t begin, std::size_t end, Visit visit) {
  Evaluated batch;  // filled before use
  for_batches(begin, end, [&](std::size_t first, std::size_t count) {
    batch.first = first;
    batch.count = count;
    batch.fill(term, point);
    for (std::size_t i = 0; i < count; ++i) {
      visit(first + i, term.variables[first + i], batch[i]);
    }
  });
}

/// Calls `visit(variable, derivatives)` once for each variable in `terms`.
template <class Visit>
void visit_variables(const Terms& terms, const double* point, Visit visit) {
  for (const Term& term : terms) {
    visit_members(term, point, 0, term.size(), [&](std::size_t k, Index j, const Derivatives& f) {
      if (term.covers(k, point[j])) visit(j, f);
    });
  }
}

Instance without_costs(Instance instance);

double objective_at(const Instance& instance, const double* x);

}  // namespace sep::solvers
