#pragma once

// What can be told of an answer: its margins, other optima, and how far its regime reaches.

#include "solvers/answer.hpp"
#include "solvers/control.hpp"

namespace sep::solvers {

/// The slopes of each variable's cost on either side of a point, and A'y: what the rows pay for it at the point's
/// prices.
struct Margins {
  Doubles below, above;
  Doubles aty;
  Doubles aty_size;  ///< of its terms
};
Margins margins_at(const Instance& instance, const Point& point);
double value_of(const Row& row, const Doubles& x);
/// The slopes of a row at `x`, as the coefficients of a linear one.
Row tangent_of(const Row& row, const Doubles& x);

/// Other optima than the one found.
struct Ties {
  bool exist = false;  ///< false also where that could not be told
  Indices movers;      ///< variables that were shown to differ in one of them
};

/// For a certified answer of a convex instance with linear rows, of which `tight` has the `tight_rows`.
Ties ties_among_straight_costs(const Instance& instance, const Answer& answer, const Margins& margins,
                               const Indices& tight, const Control& control);

/// For the best plan of a search: those that are one unit's move away, or have two like variables swapped.
Ties ties_among_plans(const Instance& instance, const Doubles& x);

/// How far one row's side must move for the rows of a conflict to hold together.
struct Repair {
  double amount = 0;        ///< infinite if the others conflict without it
  bool approached = false;  ///< it must move further than that
  bool is_enough = false;   ///< if not, it must move at least so far
  double size = 0;          ///< of the terms behind the amount
};
Repair least_repair(const Instance& instance, const Answer& infeasible, Index row, const Control& control);

/// The rows that have a price, or that hold with no room to spare.
Indices tight_rows(const Instance& instance, const Answer& answer);

/// The rank of the `rows`' gradients over `columns`; an upper bound on it if that would take long.
std::size_t rank_of(const Instance& instance, const Doubles& x, const Indices& rows, const Indices& columns);

// Where the set of bounds that hold changes as something moves: the breakpoints of the paper's (2.39) and (2.40).

/// Where a variable is; or for a row, that it binds.
enum class Seat : std::uint8_t { stretch, kink, lower, upper, binding };

/// Something reaches or leaves a bound, as `at` rises.
struct Event {
  double at = 0;
  Index variable = no_index;
  Index row = no_index;         ///< in place of a variable: a row begins or ceases to bind
  Seat seat = Seat::stretch;    ///< `stretch` if the optimum only ceases to exist
  bool reaches = false;         ///< or else it leaves that seat
  double price = not_a_number;  ///< of a lone row
};

/// For a convex instance with one linear row: the events as its total rises, in closed form, at prices from `least` to
/// `most`. With `nearest`, only that many prices on either side of `least`. Nothing if that would take too long.
std::optional<std::vector<Event>> events_of_one_row(const Instance& instance, double least, double most,
                                                    std::size_t nearest, const Control& control);

/// Which bound, kink or stretch each variable is at, and which rows bind. Empty if there is no optimum.
struct Regime {
  /// Kinks outside the bounds are dropped, so a count of them would change with a bound. A kink is known by where it
  /// is, and a stretch by a hash of its function.
  using Position = std::pair<Seat, std::uint64_t>;

  std::vector<Position> variables;
  std::vector<bool> rows;

  Regime() = default;
  Regime(const Instance& instance, const Answer& answer);
  bool operator==(const Regime&) const = default;
};

/// Locates changes of regime by bisection, to the last digits.
class EventSearch {
 public:
  /// It gives up after `most_solves`.
  EventSearch(std::function<Regime(double)> regime_at, std::size_t most_solves)
      : regime_at_(std::move(regime_at)), solves_left_(most_solves) {}

  /// Appends the events between two points, in order.
  void between(double low, const Regime& below, double high, const Regime& above, std::vector<Event>& events);
  /// The first point from `start` in direction `way` at which the regime changes; infinite if there is none.
  Event first_from(double start, const Regime& regime, double way);
  [[nodiscard]] bool gave_up() const { return solves_left_ == 0; }

  Regime probe(double at);

 private:
  /// Moves `inside` and `outside` together, keeping `regime` at the first and another, `beyond`, at the second.
  void narrow(double& inside, const Regime& regime, double& outside, Regime& beyond);

  std::function<Regime(double)> regime_at_;
  std::size_t solves_left_;
};

}  // namespace sep::solvers
